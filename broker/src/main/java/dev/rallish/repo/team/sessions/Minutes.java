package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Report;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Place;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.Talk;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.PrivateFiles;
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
 * Hands what sessions decide and learn to their teams. A session has a marker until its team has
 * all of that, so a new daemon makes up for what a crash cut short.
 */
public final class Minutes {
  private static final Logger LOG = System.getLogger(Minutes.class.getName());

  private final Home home;
  private final TeamPlaces places;

  /** Who may delete each session's marker. A resume replaces a taker that may still have work. */
  private final Map<String, Taker> markerOwners = new HashMap<>();

  public Minutes(TeamUser user) {
    this.home = user.home();
    this.places = new TeamPlaces(user);
  }

  /** For a session that starts, is resumed or is taken over. */
  public void attend(SessionLog log) {
    Session session = log.session();
    if (session.plan().team() == null) {
      return;
    }
    var taker = new Taker(log);
    synchronized (markerOwners) {
      markerOwners.put(session.id(), taker);
      taker.attempt(() -> taker.mark(session.baton().turns()));
    }
    log.witnessedBy(taker);
  }

  /** For the sessions that stopped while no daemon ran. The running ones have been attended to. */
  public void catchUp(Function<String, Optional<SessionLog>> sessions) {
    for (String id : requireNonNullElse(home.minutes().toFile().list(), new String[0])) {
      sessions
          .apply(id)
          .filter(log -> !log.session().running())
          .ifPresent(
              log -> {
                var taker = new Taker(log);
                synchronized (markerOwners) {
                  if (markerOwners.putIfAbsent(id, taker) != null) {
                    return;
                  }
                }
                taker.attempt(taker::catchUp);
                taker.attempt(taker::close);
              });
    }
  }

  /** An agent that repeats itself from turn to turn has decided once. */
  static List<Memo> memos(Session before, Event.TurnFinished turn, Instant at) {
    Role role = before.plan().role(turn.role());
    List<Report> earlier = before.talk().turns().stream().map(Talk.Spoken::report).toList();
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
                            role.who(),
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
                            role.who(),
                            learning,
                            null,
                            reference + (turn.report().learnings().indexOf(learning) + 1),
                            Report.Keep.IF_MERGED)))
        .toList();
  }

  private interface Chore {
    void run() throws IOException;
  }

  /** Takes one session's minutes. */
  private final class Taker implements SessionLog.Witness {
    private final SessionLog log;
    private final Place place;
    private final Path marker;
    private volatile boolean inheritedMarker;
    private volatile boolean behind;

    Taker(SessionLog log) {
      Plan plan = log.session().plan();
      this.log = log;
      this.place = requireNonNull(plan.place());
      this.marker = home.minutes().resolve(plan.id());
    }

    /** Must be on disk before the first turn, so this is not left to the background. */
    void mark(int turns) throws IOException {
      inheritedMarker = Files.exists(marker);
      if (!inheritedMarker) {
        PrivateFiles.createFolder(home.minutes());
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
    public Optional<String> see(Session before, Event event, Session after) {
      return switch (event) {
        case Event.TurnFinished turn ->
            attempt(() -> record(memos(before, turn, after.annals().updatedAt())));
        case Event.Ended _ -> attempt(this::close);
        default -> Optional.empty();
      };
    }

    /** The marker holds the number of turns that the team had heard of when it was made. */
    void catchUp() throws IOException {
      int heard =
          PrivateFiles.read(marker)
              .map(String::strip)
              .filter(text -> text.matches("\\d{1,9}"))
              .map(Integer::parseInt)
              .orElse(0);
      var memos = new ArrayList<Memo>();
      log.replay(
          (before, event, after) -> {
            if (event instanceof Event.TurnFinished turn && turn.turn() > heard) {
              memos.addAll(memos(before, turn, after.annals().updatedAt()));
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
          if (markerOwners.remove(log.session().id(), this) && merged && !behind) {
            Files.deleteIfExists(marker);
          }
        }
      }
    }

    private TeamPlace team() {
      return places.require(Path.of(requireNonNull(place.repo())));
    }

    Optional<String> attempt(Chore chore) {
      try {
        chore.run();
        return Optional.empty();
      } catch (IOException | RuntimeException e) {
        behind = true;
        LOG.log(
            Level.WARNING,
            "The team has not heard all of session {0}: {1}",
            marker.getFileName(),
            e.getMessage());
        return Optional.of(
            "The team's memory could not be written: "
                + e.getMessage()
                + ". The session's log has it, and the next daemon tries again.");
      }
    }
  }
}
