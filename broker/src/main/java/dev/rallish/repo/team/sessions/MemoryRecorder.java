package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Report;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.RecentTurns;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Saves sessions' decisions and learnings in their team's memory. A session has a marker file until
 * everything is saved, so a new daemon can finish the work after a crash.
 */
public final class MemoryRecorder {
  private static final Logger LOG = System.getLogger(MemoryRecorder.class.getName());

  private final Home home;
  private final TeamPlaces places;

  /**
   * The recorder that may delete each session's marker. A resume replaces a recorder that may still
   * be writing.
   */
  private final Map<String, SessionRecorder> markerOwners = new HashMap<>();

  public MemoryRecorder(TeamUser user) {
    this.home = user.home();
    this.places = new TeamPlaces(user);
  }

  /** Starts recording a session that starts, is resumed or is taken over. */
  public void track(SessionLog log) {
    Session session = log.session();
    if (session.plan().team() == null) {
      return;
    }
    var recorder = new SessionRecorder(log);
    synchronized (markerOwners) {
      markerOwners.put(session.id(), recorder);
      recorder.attempt(() -> recorder.writeMarker(session.baton().turns()));
    }
    log.setBackgroundListener(recorder);
  }

  /**
   * Records the sessions that stopped while no daemon ran. Running sessions are already tracked.
   */
  public void catchUp(Function<String, Optional<SessionLog>> sessions) {
    for (String id : requireNonNullElse(home.pendingDecisions().toFile().list(), new String[0])) {
      sessions
          .apply(id)
          .filter(log -> !log.session().running())
          .ifPresent(
              log -> {
                var recorder = new SessionRecorder(log);
                synchronized (markerOwners) {
                  if (markerOwners.putIfAbsent(id, recorder) != null) {
                    return;
                  }
                }
                recorder.attempt(recorder::catchUp);
                recorder.attempt(recorder::close);
              });
    }
  }

  /** A decision or learning that is repeated in a later turn is recorded only once. */
  static List<Memo> memos(Session before, Event.TurnFinished turn, Instant at) {
    Role role = before.plan().role(turn.role());
    List<Report> earlier =
        before.recentTurns().turns().stream().map(RecentTurns.RecordedTurn::report).toList();
    Instant second = at.truncatedTo(ChronoUnit.SECONDS);
    String reference = "session " + before.id() + ", turn " + turn.turn() + ", item ";
    return Stream.concat(
            turn.report().decisions().stream()
                .filter(
                    decision ->
                        earlier.stream().noneMatch(report -> report.decisions().contains(decision)))
                .map(
                    decision ->
                        new Memo(
                            Memo.Kind.DECISION,
                            second,
                            role.displayName(),
                            decision.what(),
                            decision.why(),
                            reference + (turn.report().decisions().indexOf(decision) + 1),
                            decision.keep())),
            turn.report().learnings().stream()
                .filter(
                    learning ->
                        earlier.stream().noneMatch(report -> report.learnings().contains(learning)))
                .map(
                    learning ->
                        new Memo(
                            Memo.Kind.LEARNING,
                            second,
                            role.displayName(),
                            learning,
                            null,
                            reference + (turn.report().learnings().indexOf(learning) + 1),
                            Report.Keep.IF_MERGED)))
        .toList();
  }

  private interface IoAction {
    void run() throws IOException;
  }

  /** Records one session. */
  private final class SessionRecorder implements SessionLog.BackgroundListener {
    private final SessionLog log;
    private final WorkLocation place;
    private final Path marker;
    private volatile boolean inheritedMarker;
    private volatile boolean writeFailed;

    SessionRecorder(SessionLog log) {
      Plan plan = log.session().plan();
      this.log = log;
      this.place = requireNonNull(plan.place());
      this.marker = home.pendingDecisions().resolve(plan.id());
    }

    /** The marker must be on disk before the first turn, so it is not written in the background. */
    void writeMarker(int turns) throws IOException {
      inheritedMarker = Files.exists(marker);
      if (!inheritedMarker) {
        PrivateFiles.createFolder(home.pendingDecisions());
        PrivateFiles.write(marker, Integer.toString(turns));
      }
    }

    @Override
    public boolean wants(Event event) {
      return event instanceof Event.Ended
          || (event instanceof Event.TurnFinished turn
              && !(turn.report().decisions().isEmpty() && turn.report().learnings().isEmpty()));
    }

    @Override
    public Optional<String> begin() {
      return inheritedMarker ? attempt(this::catchUp) : Optional.empty();
    }

    @Override
    public Optional<String> onEvent(Session before, Event event, Session after) {
      return switch (event) {
        case Event.TurnFinished turn ->
            attempt(() -> record(memos(before, turn, after.metadata().updatedAt())));
        case Event.Ended _ -> attempt(this::close);
        default -> Optional.empty();
      };
    }

    /** The marker contains the number of turns that were already recorded when it was created. */
    void catchUp() throws IOException {
      int recordedTurns =
          PrivateFiles.read(marker)
              .map(String::strip)
              .filter(text -> text.matches("\\d{1,9}"))
              .map(Integer::parseInt)
              .orElse(0);
      var memos = new ArrayList<Memo>();
      log.replay(
          (before, event, after) -> {
            if (event instanceof Event.TurnFinished turn && turn.turn() > recordedTurns) {
              memos.addAll(memos(before, turn, after.metadata().updatedAt()));
            }
          });
      record(memos);
    }

    private void record(List<Memo> memos) throws IOException {
      if (!memos.isEmpty()) {
        TeamPlace team = team();
        List<Member> advisers =
            Team.advisers(home).stream()
                .filter(
                    adviser ->
                        new Roster(team.folder())
                            .members().stream().noneMatch(member -> member.is(adviser.name())))
                .toList();
        List<Memo> own =
            memos.stream()
                .filter(memo -> advisers.stream().noneMatch(adviser -> adviser.is(memo.by())))
                .toList();
        Path work = Path.of(place.folder());
        team.record(own, Files.isDirectory(work) ? work : team.checkout());
      }
    }

    void close() throws IOException {
      boolean merged = false;
      try {
        team().merge();
        merged = true;
      } finally {
        synchronized (markerOwners) {
          if (markerOwners.remove(log.session().id(), this) && merged && !writeFailed) {
            Files.deleteIfExists(marker);
          }
        }
      }
    }

    private TeamPlace team() {
      return places.require(Path.of(requireNonNull(place.repo())));
    }

    Optional<String> attempt(IoAction action) {
      try {
        action.run();
        return Optional.empty();
      } catch (IOException | RuntimeException e) {
        writeFailed = true;
        LOG.log(
            Level.WARNING,
            "The team memory is missing entries from session {0}: {1}",
            marker.getFileName(),
            e.getMessage());
        return Optional.of(
            "The team's memory could not be written: "
                + e.getMessage()
                + ". The entries are in the session's log, and the next daemon tries again.");
      }
    }
  }
}
