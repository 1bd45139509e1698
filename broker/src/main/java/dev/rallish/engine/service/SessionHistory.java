package dev.rallish.engine.service;

import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.RewindResult;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.runner.Runner;
import dev.rallish.engine.runner.Workspaces;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.Clock;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works with the history of sessions: diffs, rewinds, and deleting old sessions. */
public final class SessionHistory {
  private static final Logger LOG = System.getLogger(SessionHistory.class.getName());

  private final SessionStore store;
  private final Runner runner;
  private final Workspaces workspaces;
  private final Environment environment;
  private final Clock clock;
  private final Consumer<String> beforePruning;

  private record Span(String from, String to) {}

  /** A diff that is known to exist, so that any error is reported before the first byte is sent. */
  public interface Patch {
    void writeTo(OutputStream out);
  }

  public SessionHistory(
      SessionStore store,
      Runner runner,
      Workspaces workspaces,
      Environment environment,
      Clock clock,
      Consumer<String> beforePruning) {
    this.beforePruning = beforePruning;
    this.store = store;
    this.runner = runner;
    this.workspaces = workspaces;
    this.environment = environment;
    this.clock = clock;
  }

  /** The whole session's changes, or one turn's. */
  public Patch diff(String id, @Nullable Integer turn) {
    SessionLog log = store.find(id);
    Checkpoints checkpoints = forReading(log);
    List<Span> spans = spans(log, checkpoints, turn);
    return out -> spans.forEach(span -> checkpoints.patch(span.from(), span.to(), true, out));
  }

  public List<ChangedFile> changes(String id, @Nullable Integer turn) {
    SessionLog log = store.find(id);
    Checkpoints checkpoints = forReading(log);
    return spans(log, checkpoints, turn).stream()
        .flatMap(span -> checkpoints.stat(span.from(), span.to()).stream())
        .toList();
  }

  /** For a diff that leaves this machine. */
  public String redact(String diff) {
    return environment.redactor().redact(diff);
  }

  String agentsBase(SessionLog log, Session then) {
    return Workspaces.agentsBase(forReading(log), then.progress());
  }

  /** Restores a checkpoint, after saving the current files in a new checkpoint. */
  public RewindResult rewind(String id, RewindRequest request) {
    if (request.undo() == (request.to() != null)) {
      throw Refusal.invalid(
          "a rewind needs either a turn to go to, or undo",
          "Give one of the two; turn 0 is the session's start.");
    }
    SessionLog log = store.find(id);
    return log.exclusively(
        () -> {
          Session session = log.session();
          Path folder = Path.of(placeWithCheckpoints(session).folder());
          Rewinds rewinds = Rewinds.in(log);
          Rewinds.Checkpoint target =
              request.to() == null
                  ? rewinds.toUndo(session.id())
                  : new Rewinds.Checkpoint(
                      request.to().toString(), after(log, request.to()).progress().tree());
          log.dryRun(new Command.Rewind(request.to(), target.tree(), target.tree()));
          return runner.withFolderClaimed(
              session.plan(),
              () ->
                  restore(
                      log,
                      workspaces.checkpoints(session.id(), folder, log.folder(), environment),
                      target,
                      request.to(),
                      rewinds.nextName()));
        });
  }

  private static RewindResult restore(
      SessionLog log,
      Checkpoints checkpoints,
      Rewinds.Checkpoint target,
      @Nullable Integer to,
      String saved) {
    String current = checkpoints.tree(log.session().metadata().artifacts());
    checkpoints.keep(
        saved,
        current,
        checkpoints.changes(current, target.tree()).stream().map(Workspace.Change::path).toList());
    // Recorded first: if the restore fails half way, it can still be undone.
    Session session = log.submit(new Command.Rewind(to, target.tree(), current));
    try {
      Checkpoints.Restored restored =
          checkpoints.restore(current, target.tree(), session.id(), target.name());
      return new RewindResult(
          SessionViews.of(session),
          checkpoints.ref(saved),
          restored.paths(),
          restored.kept(),
          Rewinds.in(log).canUndo());
    } catch (IOException e) {
      throw Refusal.failed(
          "the rewind stopped half way: " + e,
          "The earlier files are saved. Undo the rewind with: rallish session rewind "
              + session.id()
              + " --undo");
    }
  }

  /** Deletes stopped sessions' logs and checkpoints, and returns those sessions. Worktrees stay. */
  public List<SessionView> prune(PruneRequest request) {
    if (request.olderThanDays() < 0) {
      throw Refusal.invalid(
          "the age is " + request.olderThanDays() + " days", "Give zero or more.");
    }
    Instant latest = clock.wall().minus(Duration.ofDays(request.olderThanDays()));
    Predicate<SessionView> due =
        view ->
            view.state() != State.RUNNING
                && (request.resumable() || !view.state().resumable())
                && !view.updatedAt().isAfter(latest);
    return store.list().stream()
        .filter(due)
        .filter(view -> request.dryRun() || delete(store.find(view.id()), due))
        .toList();
  }

  private boolean delete(SessionLog log, Predicate<SessionView> due) {
    return log.exclusively(
        () -> {
          if (!due.test(SessionViews.of(log.session()))) {
            return false;
          }
          runner.awaitIdle(log);
          beforePruning.accept(log.session().id());
          try {
            if (SessionViews.of(log.session()).checkpoints()) {
              forReading(log).deleteAll();
            }
          } catch (Refusal e) {
            LOG.log(
                Level.INFO,
                "The checkpoints of {0} were not found: {1}",
                log.session().id(),
                e.getMessage());
          }
          try {
            store.delete(log.folder());
            return true;
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /** A worktree may have been removed by now, but its git objects are still in the repository. */
  private Checkpoints forReading(SessionLog log) {
    WorkLocation place = placeWithCheckpoints(log.session());
    String folder =
        place.repo() == null || Files.isDirectory(Path.of(place.folder()))
            ? place.folder()
            : place.repo();
    return workspaces.checkpoints(log.session().id(), Path.of(folder), log.folder(), environment);
  }

  /**
   * Returns one span per attempt if a person edited between attempts, so that those edits are not
   * attributed to the agent.
   */
  private static List<Span> spans(SessionLog log, Checkpoints checkpoints, @Nullable Integer turn) {
    Session session = log.session();
    if (turn == null) {
      return List.of(
          new Span(
              Workspaces.agentsBase(checkpoints, session.progress()), session.progress().tree()));
    }
    var spans = new ArrayList<Span>();
    log.replay(
        (before, event, after) -> {
          if (before.baton().turn() == turn
              && (event instanceof Event.TurnFinished || event instanceof Event.TurnAborted)) {
            boolean joins =
                !spans.isEmpty() && spans.getLast().to().equals(before.progress().tree());
            spans.add(
                new Span(
                    joins ? spans.removeLast().from() : before.progress().tree(),
                    after.progress().tree()));
          }
        });
    if (spans.isEmpty()) {
      throw noSuchTurn(session, turn, 1);
    }
    return spans;
  }

  /** The session as it was when the turn had just ended. Turn 0 is its start. */
  static Session after(SessionLog log, int turn) {
    var found = new ArrayList<Session>();
    log.replay(
        (_, event, after) -> {
          if ((event instanceof Event.Created || event instanceof Event.TurnFinished)
              && after.baton().turns() == turn) {
            found.add(after);
          }
        });
    return found.stream().findFirst().orElseThrow(() -> noSuchTurn(log.session(), turn, 0));
  }

  static WorkLocation placeWithCheckpoints(Session session) {
    WorkLocation place = session.plan().place();
    if (place == null || !place.checkpoints()) {
      throw Refusal.invalid(
          "session "
              + session.id()
              + " has no checkpoints: "
              + (place == null ? "it has no folder" : place.folder() + " is not a git repository"),
          "Diff, rewind and fork are for sessions in a git repository.");
    }
    return place;
  }

  private static Refusal noSuchTurn(Session session, int turn, int least) {
    int turns = session.baton().turns();
    return Refusal.invalid(
        "session " + session.id() + " has no turn " + turn,
        turns < least
            ? "It has not finished any turn."
            : "Give a turn from " + least + " to " + turns + ".");
  }
}
