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
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Place;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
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
final class Founding {
  private final SessionStore store;
  private final Runner runner;
  private final Workspaces workspaces;
  private volatile CeremonyScheduler scheduler = (_, _) -> Optional.empty();

  Founding(SessionStore store, Runner runner, Workspaces workspaces) {
    this.store = store;
    this.runner = runner;
    this.workspaces = workspaces;
  }

  void scheduleCeremoniesWith(CeremonyScheduler other) {
    scheduler = other;
  }

  /** Starts a session. For a fork, {@code tree} is the content to restore in the new worktree. */
  SessionLog start(Draft draft, Assignment assignment, @Nullable String tree) throws IOException {
    Optional<Repository> repository =
        Optional.ofNullable(draft.repo())
            .flatMap(repo -> Repository.of(repo, draft.environment().basics()));
    if (draft.worktree() && repository.isEmpty()) {
      throw Refusal.invalid(
          "a worktree needs a git repository, and "
              + requireNonNullElse(draft.repo(), "a session without a repo")
              + " is not one",
          "Run git init and commit, or work in the folder itself.");
    }
    SessionFolder files = store.reserve();
    Worktrees.SessionWorktree worktree = null;
    Optional<CeremonyScheduler.Scheduled> ceremonies = Optional.empty();
    try {
      assignment.beforeStart().accept(files.id());
      var notices = new ArrayList<>(draft.notices());
      if (draft.worktree()) {
        worktree = Worktrees.addForSession(repository.orElseThrow(), files.id());
        if (tree == null && repository.orElseThrow().hasUncommittedWork()) {
          notices.add(
              "The worktree starts from your last commit. Your uncommitted changes are not in it.");
        }
      } else if (draft.repo() != null && repository.isEmpty()) {
        notices.add(
            draft.repo()
                + " is not a git repository, so there are no checkpoints: no diff, rewind or fork.");
      }
      Place place =
          assignment.place() != null
              ? assignment.place()
              : place(draft, files, worktree, repository.isPresent());
      Rules rules =
          draft.guessTests() && place != null
              ? draft
                  .rules()
                  .testedBy(Terms.guess(Path.of(place.folder()), draft.environment()).orElse(null))
              : draft.rules();
      if (rules.testCommand() == null && rules.exitWhen().contains(ExitCondition.TESTS_PASS)) {
        notices.add(
            "No test command was found, so the result will not be verified. Name one with --test.");
      }
      var labels =
          new HashMap<>(
              draft.commission() == null ? assignment.labels() : draft.commission().labels());
      if (draft.forCeremonies() != null) {
        ceremonies = scheduler.schedule(files.id(), draft.forCeremonies());
      }
      ceremonies.ifPresent(each -> labels.put(CeremonyScheduler.LABEL, each.job()));
      Hold hold =
          ceremonies.filter(each -> each.holdsSession()).map(_ -> Hold.CEREMONY).orElse(null);
      var plan =
          new Plan(
              files.id(),
              draft.preset(),
              draft.task(),
              draft.roles(),
              draft.first(),
              rules,
              place,
              draft.env(),
              draft.clientEnvironment(),
              notices,
              draft.commission() != null,
              Map.copyOf(labels),
              draft.backing().context(),
              draft.backing().team());
      Origin origin = assignment.origin();
      SessionLog log =
          runner.start(
              plan, draft.environment(), () -> create(plan, files, draft, origin, tree, hold));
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

  private static @Nullable Place place(
      Draft draft, SessionFolder files, Worktrees.@Nullable SessionWorktree worktree, boolean inGit)
      throws IOException {
    if (draft.repo() != null) {
      String repo = draft.repo().toString();
      return worktree == null
          ? new Place(repo, repo, null, inGit)
          : new Place(repo, worktree.folder().toString(), worktree.branch(), true);
    }
    if (draft.preset() == null) {
      return null;
    }
    Path folder = Files.createDirectory(files.path().resolve("work")).toRealPath();
    // With a git repository, the agents' work here has checkpoints and a diff.
    boolean edited = draft.roles().stream().anyMatch(Role::edits);
    if (edited) {
      new Git(folder, draft.environment().basics()).run("init", "--quiet", "--template=");
    }
    return new Place(null, folder.toString(), null, edited);
  }

  private SessionLog create(
      Plan plan,
      SessionFolder files,
      Draft draft,
      @Nullable Origin origin,
      @Nullable String inherited,
      @Nullable Hold hold) {
    try {
      Workspace workspace = workspaces.open(plan, files, draft.environment());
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
      Commission commission = draft.commission();
      if (commission != null) {
        commission.furnish().accept(Path.of(requireNonNull(plan.place()).folder()));
      }
      String tree = workspace.tree(Map.of());
      workspace.keep("0", tree);
      var scratch = new Scratchpad(commission == null ? "" : commission.scratch(), 0);
      int maxBytes = plan.rules().scratchMaxBytes();
      SessionLog log =
          store.create(
              files,
              new Event.Created(
                  plan,
                  draft.budget(),
                  tree,
                  origin == null ? null : origin.among(plan.roleIds()),
                  scratch.exceeds(maxBytes) ? scratch.newest(maxBytes) : scratch.text(),
                  hold));
      if (draft.obstacle() != null) {
        log.submit(
            new Command.Stop(
                Halt.CANNOT_START,
                draft.obstacle().getMessage()
                    + ".\n"
                    + draft.obstacle().hint()
                    + "\nThe daemon keeps the environment that it started with. To reload it: rallish daemon stop"));
      }
      return log;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
