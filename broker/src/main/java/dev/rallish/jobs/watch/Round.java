package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.WatchView;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.home.Disk;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sessions.Triage;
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
  private final Beat beat;
  private final Claims claims;
  private final Consumer<String> notifyOnce;
  private final Map<String, WatchView.Item> items =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final List<WatchView.Extension> extensionResults = new ArrayList<>();
  private final List<String> cleanupResults = new ArrayList<>();
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final List<Lead> workItems = new ArrayList<>();
  private @Nullable GitHub github;
  private @Nullable Scan scan;

  private interface Step {
    void take() throws IOException;
  }

  /** {@code notifyOnce} posts a notice, unless the previous round posted the same one. */
  Round(Beat beat, String holder, Consumer<String> notifyOnce) {
    this.beat = beat;
    this.notifyOnce = notifyOnce;
    this.claims =
        new Claims(beat.desk().origin(), holder, beat.config().lease(), beat.parts().clock());
  }

  WatchView.Round run() {
    Instant at = beat.parts().clock().wall();
    var extensions = new Extensions(beat, this::extended);
    step(extensions::load);
    step(
        () ->
            extensions
                .strayKeys()
                .forEach(
                    key ->
                        notifyOnce.accept(
                            "watch."
                                + Clip.line(key, 60)
                                + " in "
                                + beat.config().file()
                                + " is neither a setting nor an extension.")));
    step(() -> extensions.run("pre-scan", List.of()));
    step(this::scan);
    step(() -> extensions.run("post-triage", items()));
    step(this::execute);
    step(() -> extensions.run("post-execute", items()));
    step(() -> new Tidying(beat, claims, this::tidied).run(github, scan));
    step(() -> extensions.run("housekeeping", items()));
    return new WatchView.Round(at, items(), extensionResults, cleanupResults, problems);
  }

  private List<WatchView.Item> items() {
    return List.copyOf(items.values());
  }

  private void step(Step step) {
    if (!beat.halt().isDone()) {
      failure(step).ifPresent(refusal -> problem(refusal.getMessage() + ". " + refusal.hint()));
    }
  }

  private static Optional<Refusal> failure(Step step) {
    try {
      step.take();
      return Optional.empty();
    } catch (Refusal e) {
      return Optional.of(e);
    } catch (IOException e) {
      return Optional.of(Disk.refusal(e));
    } catch (UncheckedIOException e) {
      return Optional.of(Disk.refusal(requireNonNull(e.getCause())));
    }
  }

  private void problem(String text) {
    problems.add(text);
    notifyOnce.accept(text);
  }

  private void extended(WatchView.Extension extension) {
    extensionResults.add(extension);
    if (extension.result() == WatchView.Result.DONE) {
      beat.progress().post(RunNews.Kind.DONE, extension.name(), extension.detail());
    } else {
      notifyOnce.accept(
          extension.name()
              + (extension.result() == WatchView.Result.SKIPPED ? " is skipped. " : " has failed. ")
              + extension.detail());
    }
  }

  private void tidied(String what) {
    cleanupResults.add(what);
    beat.progress().post(RunNews.Kind.DONE, null, what);
  }

  private void scan() {
    claims.fetch();
    if (beat.desk().slug().isPresent()) {
      step(
          () -> {
            github = beat.desk().github();
            scan = new Scan(beat, github, claims);
            scan.leads(this::skip, this::problem).forEach(this::triage);
          });
    } else {
      notifyOnce.accept("Origin is not on GitHub, so only the board is watched.");
    }
    for (TaskView task :
        beat.parts()
            .tasks()
            .list(
                beat.desk().root(),
                new TaskFilter(false, List.of(TaskState.READY), null, null, null, false))) {
      if (!task.human() && task.assignee() == null) {
        var lead =
            new Lead(
                Lead.TASK + task.id(),
                null,
                task.title(),
                task.title() + "\n\n" + task.body(),
                "it is ready on the board",
                null,
                beat.parts().tasks().reopenedAt(beat.desk().root(), task.id()),
                null,
                null);
        claims.bar(lead).ifPresentOrElse(why -> skip(lead, why), () -> triage(lead));
      }
    }
  }

  private void skip(Lead lead, String why) {
    items.put(
        lead.key(),
        new WatchView.Item(
            lead.key(), lead.title(), lead.why(), null, WatchView.Result.SKIPPED, why));
    notifyOnce.accept(lead.key() + " is skipped. " + why);
  }

  /** Assigns the item to the member that a label names, or else uses the team's routing. */
  private void triage(Lead lead) {
    try {
      Optional<Member> member =
          beat.team()
              .flatMap(
                  team ->
                      lead.member() != null
                          ? Optional.of(team.require(lead.member()))
                          : new Triage(team, lead.text())
                              .ranking().stream()
                                  .map(Triage.Pick::member)
                                  .filter(
                                      each ->
                                          !each.charter().permissions().equals(Optional.of("read")))
                                  .findFirst());
      if (member.filter(each -> each.kind() == Member.Kind.HUMAN).isPresent()) {
        skip(lead, "It is for " + member.get().name() + ", who is a person.");
        return;
      }
      workItems.add(lead);
      items.put(
          lead.key(),
          new WatchView.Item(
              lead.key(),
              lead.title(),
              lead.why(),
              member.map(Member::name).orElse(null),
              WatchView.Result.WAITING,
              null));
    } catch (Refusal e) {
      skip(lead, "It cannot be routed: " + e.getMessage() + ".");
    }
  }

  private void execute() {
    if (!beat.request().execute() || workItems.isEmpty()) {
      return;
    }
    var shift = new Shift(beat, claims);
    var boardTasks = new ArrayList<Lead>();
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      int taken = 0;
      for (Iterator<Lead> next = workItems.iterator();
          next.hasNext() && taken < beat.limit() && mayTakeMore(); ) {
        Lead lead = next.next();
        if (!claimed(lead)) {
          continue;
        }
        taken++;
        if (lead.issue() == null) {
          boardTasks.add(lead);
        } else {
          threads.execute(
              () ->
                  attempt(List.of(lead), () -> end(lead, shift.issue(lead, item(lead).member()))));
        }
      }
      if (!boardTasks.isEmpty()) {
        attempt(boardTasks, () -> shift.tasks(boardTasks).forEach(this::end));
      }
    }
  }

  private boolean mayTakeMore() {
    Optional<String> cap = beat.desk().tools().caps().reachedIn(beat.desk().root());
    cap.ifPresent(why -> notifyOnce.accept("No work is taken. " + why));
    cap.ifPresent(
        why ->
            workItems.stream()
                .filter(lead -> item(lead).detail() == null)
                .forEach(lead -> set(lead, WatchView.Result.WAITING, why)));
    return cap.isEmpty() && !beat.halt().isDone();
  }

  private boolean claimed(Lead lead) {
    if (lead.issue() == null && beat.parts().runs().running(beat.desk().root()).isPresent()) {
      set(lead, WatchView.Result.WAITING, "A run is working on the board.");
      return false;
    }
    Optional<Refusal> failure =
        failure(
            () -> {
              if (!claims.take(lead)) {
                skip(lead, "Another watcher was faster.");
              }
            });
    failure.ifPresent(
        e ->
            problem(
                lead.key()
                    + " could not be claimed: "
                    + e.getMessage()
                    + ". A watch must be allowed to push refs/rallish-claims/ to origin."));
    return failure.isEmpty() && item(lead).result() == WatchView.Result.WAITING;
  }

  private void attempt(List<Lead> claimed, Step work) {
    failure(work)
        .ifPresent(
            refusal -> {
              Shift.Ending ending = Shift.Ending.of(refusal);
              if (ending.how() == Claim.Standing.FREE) {
                problems.add(ending.detail());
              }
              claimed.forEach(lead -> end(lead, ending));
            });
  }

  private void end(Lead lead, Shift.Ending ending) {
    failure(() -> claims.end(lead.key(), ending.how()))
        .ifPresent(
            e ->
                problem(
                    "The claim on "
                        + lead.key()
                        + " stays until its lease ends: "
                        + e.getMessage()));
    WatchView.Result result =
        switch (ending.how()) {
          case DONE -> WatchView.Result.DONE;
          case STUCK -> WatchView.Result.NEEDS_HUMAN;
          case FAILED -> WatchView.Result.FAILED;
          case FREE, HELD -> WatchView.Result.WAITING;
        };
    set(lead, result, ending.detail());
    beat.progress()
        .post(
            result == WatchView.Result.DONE
                ? RunNews.Kind.DONE
                : result == WatchView.Result.NEEDS_HUMAN
                    ? RunNews.Kind.NEEDS_HUMAN
                    : RunNews.Kind.NOTICE,
            lead.key(),
            ending.detail());
  }

  private WatchView.Item item(Lead lead) {
    return requireNonNull(items.get(lead.key()));
  }

  private void set(Lead lead, WatchView.Result result, String detail) {
    items.put(
        lead.key(),
        new WatchView.Item(
            lead.key(), lead.title(), lead.why(), item(lead).member(), result, detail));
  }
}
