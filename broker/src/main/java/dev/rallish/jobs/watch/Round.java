package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.WatchView;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sessions.MemberRanker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a repository. If a step fails, the round reports the problem and continues with the
 * next step.
 */
final class Round {
  private final RoundContext context;
  private final ClaimStore claims;
  private final Consumer<String> notifyOnce;
  private final Map<String, WatchView.Item> items =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final List<WatchView.Extension> extensionResults = new ArrayList<>();
  private final List<String> cleanupResults = new ArrayList<>();
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final List<WorkItem> workItems = new ArrayList<>();
  private @Nullable GitHub github;
  private @Nullable GitHubScan scan;

  private interface RoundStep {
    void run() throws IOException;
  }

  /** {@code notifyOnce} posts a notice, unless the previous round posted the same one. */
  Round(RoundContext context, String holder, Consumer<String> notifyOnce) {
    this.context = context;
    this.notifyOnce = notifyOnce;
    this.claims =
        new ClaimStore(
            context.repository().origin(),
            holder,
            context.config().lease(),
            context.dependencies().clock());
  }

  WatchView.Round run() {
    Instant at = context.dependencies().clock().wall();
    var extensions = new Extensions(context, this::reportExtension);
    runStep(extensions::load);
    runStep(
        () ->
            extensions
                .unknownKeys()
                .forEach(
                    key ->
                        notifyOnce.accept(
                            "watch."
                                + Clip.line(key, 60)
                                + " in "
                                + context.config().file()
                                + " is neither a setting nor an extension.")));
    runStep(() -> extensions.run("pre-scan", List.of()));
    runStep(this::scan);
    runStep(() -> extensions.run("post-triage", items()));
    runStep(this::execute);
    runStep(() -> extensions.run("post-execute", items()));
    runStep(() -> new RoundCleanup(context, claims, this::reportCleanup).run(github, scan));
    runStep(() -> extensions.run("housekeeping", items()));
    return new WatchView.Round(at, items(), extensionResults, cleanupResults, problems);
  }

  private List<WatchView.Item> items() {
    return List.copyOf(items.values());
  }

  private void runStep(RoundStep step) {
    if (!context.stopSignal().isDone()) {
      tryStep(step)
          .ifPresent(refusal -> reportProblem(refusal.getMessage() + ". " + refusal.hint()));
    }
  }

  private static Optional<Refusal> tryStep(RoundStep step) {
    try {
      step.run();
      return Optional.empty();
    } catch (Refusal e) {
      return Optional.of(e);
    } catch (IOException e) {
      return Optional.of(DiskErrors.refusal(e));
    } catch (UncheckedIOException e) {
      return Optional.of(DiskErrors.refusal(requireNonNull(e.getCause())));
    }
  }

  private void reportProblem(String text) {
    problems.add(text);
    notifyOnce.accept(text);
  }

  private void reportExtension(WatchView.Extension extension) {
    extensionResults.add(extension);
    if (extension.result() == WatchView.Result.DONE) {
      context.progress().post(RunNews.Kind.DONE, extension.name(), extension.detail());
    } else {
      notifyOnce.accept(
          extension.name()
              + (extension.result() == WatchView.Result.SKIPPED ? " is skipped. " : " has failed. ")
              + extension.detail());
    }
  }

  private void reportCleanup(String what) {
    cleanupResults.add(what);
    context.progress().post(RunNews.Kind.DONE, null, what);
  }

  private void scan() {
    claims.fetch();
    if (context.repository().slug().isPresent()) {
      runStep(
          () -> {
            github = context.repository().github();
            scan = new GitHubScan(context, github, claims);
            scan.findWork(this::skip, this::reportProblem).forEach(this::triage);
          });
    } else {
      notifyOnce.accept("Origin is not on GitHub, so only the board is watched.");
    }
    for (TaskView task :
        context
            .dependencies()
            .tasks()
            .list(
                context.repository().root(),
                new TaskFilter(false, List.of(TaskState.READY), null, null, null, false))) {
      if (!task.human() && task.assignee() == null) {
        var workItem =
            new WorkItem(
                WorkItem.TASK_PREFIX + task.id(),
                null,
                task.title(),
                task.title() + "\n\n" + task.body(),
                "it is ready on the board",
                null,
                context.dependencies().tasks().reopenedAt(context.repository().root(), task.id()),
                null,
                null);
        claims
            .whyBlocked(workItem)
            .ifPresentOrElse(why -> skip(workItem, why), () -> triage(workItem));
      }
    }
  }

  private void skip(WorkItem workItem, String why) {
    items.put(
        workItem.key(),
        new WatchView.Item(
            workItem.key(),
            workItem.title(),
            workItem.reason(),
            null,
            WatchView.Result.SKIPPED,
            why));
    notifyOnce.accept(workItem.key() + " is skipped. " + why);
  }

  /** Assigns the item to the member that a label names, or else uses the team's routing. */
  private void triage(WorkItem workItem) {
    try {
      Optional<Member> member =
          context
              .team()
              .flatMap(
                  team ->
                      workItem.member() != null
                          ? Optional.of(team.require(workItem.member()))
                          : new MemberRanker(team, workItem.text())
                              .ranking().stream()
                                  .map(MemberRanker.Candidate::member)
                                  .filter(
                                      each ->
                                          !each.charter().permissions().equals(Optional.of("read")))
                                  .findFirst());
      if (member.filter(each -> each.kind() == Member.Kind.HUMAN).isPresent()) {
        skip(workItem, "It is for " + member.get().name() + ", who is a person.");
        return;
      }
      workItems.add(workItem);
      items.put(
          workItem.key(),
          new WatchView.Item(
              workItem.key(),
              workItem.title(),
              workItem.reason(),
              member.map(Member::name).orElse(null),
              WatchView.Result.WAITING,
              null));
    } catch (Refusal e) {
      skip(workItem, "It cannot be routed: " + e.getMessage() + ".");
    }
  }

  private void execute() {
    if (!context.request().execute() || workItems.isEmpty()) {
      return;
    }
    var executor = new WorkExecutor(context, claims);
    var boardTasks = new ArrayList<WorkItem>();
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      int taken = 0;
      for (Iterator<WorkItem> next = workItems.iterator();
          next.hasNext() && taken < context.limit() && mayTakeMore(); ) {
        WorkItem workItem = next.next();
        if (!tryClaim(workItem)) {
          continue;
        }
        taken++;
        if (workItem.issue() == null) {
          boardTasks.add(workItem);
        } else {
          threads.execute(
              () ->
                  attempt(
                      List.of(workItem),
                      () -> end(workItem, executor.runIssue(workItem, item(workItem).member()))));
        }
      }
      if (!boardTasks.isEmpty()) {
        attempt(boardTasks, () -> executor.runTasks(boardTasks).forEach(this::end));
      }
    }
  }

  private boolean mayTakeMore() {
    Optional<String> cap =
        context.repository().tools().caps().reachedIn(context.repository().root());
    cap.ifPresent(why -> notifyOnce.accept("No work is taken. " + why));
    cap.ifPresent(
        why ->
            workItems.stream()
                .filter(workItem -> item(workItem).detail() == null)
                .forEach(workItem -> setResult(workItem, WatchView.Result.WAITING, why)));
    return cap.isEmpty() && !context.stopSignal().isDone();
  }

  private boolean tryClaim(WorkItem workItem) {
    if (workItem.issue() == null
        && context.dependencies().runs().running(context.repository().root()).isPresent()) {
      setResult(workItem, WatchView.Result.WAITING, "A run is working on the board.");
      return false;
    }
    Optional<Refusal> failure =
        tryStep(
            () -> {
              if (!claims.take(workItem)) {
                skip(workItem, "Another watcher was faster.");
              }
            });
    failure.ifPresent(
        e ->
            reportProblem(
                workItem.key()
                    + " could not be claimed: "
                    + e.getMessage()
                    + ". A watch must be allowed to push refs/rallish-claims/ to origin."));
    return failure.isEmpty() && item(workItem).result() == WatchView.Result.WAITING;
  }

  private void attempt(List<WorkItem> claimed, RoundStep work) {
    tryStep(work)
        .ifPresent(
            refusal -> {
              WorkExecutor.AttemptResult attemptResult = WorkExecutor.AttemptResult.of(refusal);
              if (attemptResult.status() == Claim.Status.FREE) {
                problems.add(attemptResult.detail());
              }
              claimed.forEach(workItem -> end(workItem, attemptResult));
            });
  }

  private void end(WorkItem workItem, WorkExecutor.AttemptResult attemptResult) {
    tryStep(() -> claims.end(workItem.key(), attemptResult.status()))
        .ifPresent(
            e ->
                reportProblem(
                    "The claim on "
                        + workItem.key()
                        + " stays until its lease ends: "
                        + e.getMessage()));
    WatchView.Result result =
        switch (attemptResult.status()) {
          case DONE -> WatchView.Result.DONE;
          case STUCK -> WatchView.Result.NEEDS_HUMAN;
          case FAILED -> WatchView.Result.FAILED;
          case FREE, HELD -> WatchView.Result.WAITING;
        };
    setResult(workItem, result, attemptResult.detail());
    context
        .progress()
        .post(
            result == WatchView.Result.DONE
                ? RunNews.Kind.DONE
                : result == WatchView.Result.NEEDS_HUMAN
                    ? RunNews.Kind.NEEDS_HUMAN
                    : RunNews.Kind.NOTICE,
            workItem.key(),
            attemptResult.detail());
  }

  private WatchView.Item item(WorkItem workItem) {
    return requireNonNull(items.get(workItem.key()));
  }

  private void setResult(WorkItem workItem, WatchView.Result result, String detail) {
    items.put(
        workItem.key(),
        new WatchView.Item(
            workItem.key(),
            workItem.title(),
            workItem.reason(),
            item(workItem).member(),
            result,
            detail));
  }
}
