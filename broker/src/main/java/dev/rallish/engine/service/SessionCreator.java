package dev.rallish.engine.service;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.runner.Runner;
import dev.rallish.engine.runner.Workspaces;
import dev.rallish.engine.scratch.Scratchpad;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionFolder;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gives a resolved request its id, its work folder and its first checkpoint, and starts the
 * session. A failure leaves nothing behind.
 */
final class SessionCreator {
  private final SessionStore store;
  private final Runner runner;
  private final Workspaces workspaces;
  private volatile CeremonyScheduler scheduler = (_, _) -> Optional.empty();

  SessionCreator(SessionStore store, Runner runner, Workspaces workspaces) {
    this.store = store;
    this.runner = runner;
    this.workspaces = workspaces;
  }

  void scheduleCeremoniesWith(CeremonyScheduler other) {
    scheduler = other;
  }

  CeremonyScheduler scheduler() {
    return scheduler;
  }

  /** Starts a session. For a fork, {@code tree} is the content to restore in the new worktree. */
  SessionLog start(ResolvedRequest resolved, StartOptions startOptions, @Nullable String tree)
      throws IOException {
    Optional<Repository> repository =
        Optional.ofNullable(resolved.repo())
            .flatMap(repo -> Repository.of(repo, resolved.environment().basics()));
    if (resolved.worktree() && repository.isEmpty()) {
      throw Refusal.invalid(
          "a worktree needs a git repository, and "
              + requireNonNullElse(resolved.repo(), "a session without a repo")
              + " is not one",
          "Run git init and commit, or work in the folder itself.");
    }
    SessionFolder files = store.reserve();
    Worktrees.SessionWorktree worktree = null;
    Optional<CeremonyScheduler.Scheduled> ceremonies = Optional.empty();
    try {
      startOptions.beforeStart().accept(files.id());
      var notices = new ArrayList<>(resolved.notices());
      if (resolved.worktree()) {
        worktree = Worktrees.addForSession(repository.orElseThrow(), files.id());
        if (tree == null && repository.orElseThrow().hasUncommittedWork()) {
          notices.add(
              "The worktree starts from your last commit. Your uncommitted changes are not in it.");
        }
      } else if (resolved.repo() != null && repository.isEmpty()) {
        notices.add(
            resolved.repo()
                + " is not a git repository, so there are no checkpoints: no diff, rewind or fork.");
      }
      WorkLocation place =
          startOptions.place() != null
              ? startOptions.place()
              : place(resolved, files, worktree, repository.isPresent());
      Rules rules =
          resolved.guessTests() && place != null
              ? resolved
                  .rules()
                  .testedBy(
                      SessionSettings.detectTestCommand(
                              Path.of(place.folder()), resolved.environment())
                          .orElse(null))
              : resolved.rules();
      if (rules.testCommand() == null && rules.exitWhen().contains(ExitCondition.TESTS_PASS)) {
        notices.add(
            "No test command was found, so the result will not be verified. Name one with --test.");
      }
      var labels =
          new HashMap<>(
              resolved.externalTask() == null
                  ? startOptions.labels()
                  : resolved.externalTask().labels());
      if (resolved.forCeremonies() != null) {
        ceremonies = scheduler.schedule(files.id(), resolved.forCeremonies());
      }
      ceremonies.ifPresent(each -> labels.put(CeremonyScheduler.LABEL, each.job()));
      Hold hold =
          ceremonies.filter(each -> each.holdsSession()).map(_ -> Hold.CEREMONY).orElse(null);
      var plan =
          new Plan(
              files.id(),
              resolved.preset(),
              resolved.task(),
              resolved.roles(),
              resolved.first(),
              rules,
              place,
              resolved.env(),
              resolved.clientEnvironment(),
              notices,
              resolved.externalTask() != null,
              Map.copyOf(labels),
              resolved.teamContext().context(),
              resolved.teamContext().team());
      Origin origin = startOptions.origin();
      SessionLog log =
          runner.start(
              plan,
              resolved.environment(),
              () -> create(plan, files, resolved, origin, tree, hold));
      ceremonies.ifPresent(CeremonyScheduler.Scheduled::start);
      return log;
    } catch (IOException | RuntimeException e) {
      ceremonies.ifPresent(CeremonyScheduler.Scheduled::cancel);
      store.delete(files);
      if (worktree != null) {
        Worktrees.discardForSession(repository.orElseThrow(), files.id());
      }
      throw e;
    }
  }

  private static @Nullable WorkLocation place(
      ResolvedRequest resolved,
      SessionFolder files,
      Worktrees.@Nullable SessionWorktree worktree,
      boolean inGit)
      throws IOException {
    if (resolved.repo() != null) {
      String repo = resolved.repo().toString();
      return worktree == null
          ? new WorkLocation(repo, repo, null, inGit)
          : new WorkLocation(repo, worktree.folder().toString(), worktree.branch(), true);
    }
    if (resolved.preset() == null) {
      return null;
    }
    Path folder = Files.createDirectory(files.path().resolve("work")).toRealPath();
    // With a git repository, the agents' work here has checkpoints and a diff.
    boolean edited = resolved.roles().stream().anyMatch(Role::edits);
    if (edited) {
      new Git(folder, resolved.environment().basics()).run("init", "--quiet", "--template=");
    }
    return new WorkLocation(null, folder.toString(), null, edited);
  }

  private SessionLog create(
      Plan plan,
      SessionFolder files,
      ResolvedRequest resolved,
      @Nullable Origin origin,
      @Nullable String inherited,
      @Nullable Hold hold) {
    try {
      Workspace workspace = workspaces.open(plan, files, resolved.environment());
      if (origin != null && workspace instanceof Checkpoints checkpoints) {
        if (inherited != null) {
          checkpoints.restore(
              checkpoints.tree(Map.of()),
              inherited,
              requireNonNull(origin.session()),
              Integer.toString(origin.turn()));
        }
        checkpoints.keep("base", origin.base(), List.of());
      }
      ExternalTask externalTask = resolved.externalTask();
      if (externalTask != null) {
        externalTask.prepareFolder().accept(Path.of(requireNonNull(plan.place()).folder()));
      }
      String tree = workspace.tree(Map.of());
      workspace.keep("0", tree);
      var scratch = new Scratchpad(externalTask == null ? "" : externalTask.scratch(), 0);
      int maxBytes = plan.rules().scratchMaxBytes();
      SessionLog log =
          store.create(
              files,
              new Event.Created(
                  plan,
                  resolved.budget(),
                  tree,
                  origin == null ? null : origin.among(plan.roleIds()),
                  scratch.exceeds(maxBytes) ? scratch.newest(maxBytes) : scratch.text(),
                  hold));
      if (resolved.obstacle() != null) {
        log.submit(
            new Command.Stop(
                StopCause.CANNOT_START,
                resolved.obstacle().getMessage()
                    + ".\n"
                    + resolved.obstacle().hint()
                    + "\nThe daemon keeps the environment that it started with. To reload it: rallish daemon stop"));
      }
      return log;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
