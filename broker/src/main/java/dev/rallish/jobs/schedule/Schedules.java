package dev.rallish.jobs.schedule;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.ScheduleView;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.team.files.MemberFolder;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlaces;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Keeps the schedules, and starts their sessions on a thread of its own. */
public final class Schedules {
  private static final Logger LOG = System.getLogger(Schedules.class.getName());
  private static final int FORMAT = 1;
  private static final int MAX_SCHEDULES = 200;
  private static final String HEARTBEAT_FILE = "HEARTBEAT.md";

  /** Timers stop while the machine sleeps, so the wall clock is read this often. */
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(5);

  private final JsonFile<FileContent> file;
  private final Sessions sessions;
  private final TeamPlaces teams;
  private final Clock clock;
  private final Timetable timetable = new Timetable(ZoneId.systemDefault());
  private final Semaphore changed = new Semaphore(0);
  private boolean closed;

  private record FileContent(int v, List<StoredSchedule> schedules) {
    FileContent {
      schedules = List.copyOf(schedules);
    }
  }

  public Schedules(Home home, Sessions sessions, TeamPlaces teams, Clock clock) {
    this.clock = clock;
    this.file =
        new JsonFile<>(home.schedules(), FileContent.class, new FileContent(FORMAT, List.of()));
    this.sessions = sessions;
    this.teams = teams;
  }

  public synchronized List<ScheduleView> list() {
    return file.read().schedules().stream().map(this::view).toList();
  }

  private ScheduleView view(StoredSchedule stored) {
    return new ScheduleView(
        stored.schedule(),
        timetable.next(stored).orElse(null),
        stored.lastAt(),
        stored.session(),
        stored.problem());
  }

  /**
   * Adds a schedule, or replaces the repository's schedule of the same name. The session request is
   * validated now, in the daemon's environment.
   */
  public synchronized ScheduleView add(ScheduleRequest request) throws IOException {
    String name = requireNonNullElse(request.name(), "");
    if (!name.matches("[A-Za-z0-9][\\w-]{0,39}")) {
      throw Refusal.invalid(
          "\"" + Clip.line(name, 60) + "\" is not a valid schedule name",
          "Use up to 40 letters, digits, hyphens and underscores.");
    }
    String cron = requireNonNullElse(request.cron(), "").strip();
    if (timetable.next(cron, clock.wall()).isEmpty()) {
      throw Refusal.invalid(
          "\"" + Clip.line(cron, 60) + "\" matches no date", "Check its day and its month.");
    }
    if (request.task() == null && request.member() == null) {
      throw Refusal.invalid(
          "a schedule needs something to do",
          "Give --task, or --member for that member's heartbeat.");
    }
    var schedule =
        new ScheduleRequest(
            name,
            cron,
            Folders.real(requireNonNullElse(request.repo(), "")).toString(),
            requireNonNullElse(
                request.preset(), request.task() == null ? "assistant" : "pair-review"),
            request.task(),
            request.member(),
            request.worktree(),
            request.budget());
    var _ = sessions.dryRun(sessionRequest(schedule), Caller.LOCAL);
    List<StoredSchedule> others = file.read().schedules();
    Optional<StoredSchedule> replaced =
        others.stream().filter(other -> other.name().equals(name)).findFirst();
    Optional<String> elsewhere =
        replaced
            .map(stored -> stored.schedule().repo())
            .filter(repo -> !repo.equals(schedule.repo()));
    if (elsewhere.isPresent()) {
      throw Refusal.invalid(
          elsewhere.get() + " has a schedule \"" + name + "\" already",
          "Give another name, or first run: rallish schedule remove " + name);
    }
    if (replaced.isEmpty() && others.size() >= MAX_SCHEDULES) {
      throw Refusal.invalid(
          "there are " + MAX_SCHEDULES + " schedules already",
          "Remove one with: rallish schedule remove NAME");
    }
    String session = replaced.map(StoredSchedule::session).orElse(null);
    return view(save(new StoredSchedule(schedule, clock.wall(), null, session, null)));
  }

  public synchronized ScheduleView remove(String name) throws IOException {
    StoredSchedule stored = find(name);
    file.write(
        new FileContent(
            FORMAT,
            file.read().schedules().stream().filter(other -> !other.equals(stored)).toList()));
    return view(stored);
  }

  /** Starts the schedule's session now. */
  public synchronized SessionView run(String name) throws IOException {
    StoredSchedule stored = find(name);
    SessionView session = startSession(stored);
    var _ = save(stored.after(clock.wall(), session.id(), null));
    return session;
  }

  private StoredSchedule find(String name) {
    return file.read().schedules().stream()
        .filter(stored -> stored.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no schedule \"" + Clip.line(name, 60) + "\"",
                    "See them with: rallish schedule list"));
  }

  private StoredSchedule save(StoredSchedule stored) throws IOException {
    file.write(
        new FileContent(
            FORMAT,
            Stream.concat(
                    file.read().schedules().stream()
                        .filter(other -> !other.name().equals(stored.name())),
                    Stream.of(stored))
                .sorted(Comparator.comparing(StoredSchedule::name))
                .toList()));
    changed.release();
    return stored;
  }

  private SessionView startSession(StoredSchedule stored) throws IOException {
    if (Optional.ofNullable(stored.session())
        .flatMap(sessions::lookUp)
        .filter(log -> log.session().running())
        .isPresent()) {
      throw Refusal.notNow(
          "its last session, " + stored.session() + ", is still running",
          "The schedule runs again at its next time after that session ends.");
    }
    return sessions
        .start(
            sessionRequest(stored.schedule()),
            Caller.LOCAL,
            new StartOptions(null, Map.of("schedule", stored.name()), List.of(), null))
        .view();
  }

  private StartRequest sessionRequest(ScheduleRequest schedule) {
    String member = schedule.member();
    String repo = requireNonNull(schedule.repo());
    return StartRequest.builder()
        .preset(schedule.preset())
        .task(
            schedule.task() != null
                ? schedule.task()
                : heartbeatTask(Path.of(repo), requireNonNull(member)))
        .repo(repo)
        .budget(schedule.budget())
        .worktree(schedule.worktree())
        .local(
            new StartRequest.Local(
                repo,
                null,
                null,
                null,
                null,
                member == null ? null : new Teamwork(Teamwork.Use.ROUTE, member, null, null)))
        .build();
  }

  private String heartbeatTask(Path repo, String member) {
    MemberFolder memberFolder = Team.at(teams.require(repo)).require(member).memberFolder();
    return memberFolder
        .teamFolder()
        .read(memberFolder.path() + "/" + HEARTBEAT_FILE)
        .filter(text -> !text.isBlank())
        .orElseGet(() -> Resources.text(Schedules.class, "heartbeat.md"));
  }

  public void start() {
    Thread.ofVirtual()
        .name("schedules")
        .start(
            () -> {
              try {
                for (Optional<Duration> pause = tick(); pause.isPresent(); pause = tick()) {
                  var _ = changed.tryAcquire(pause.get().toMillis(), TimeUnit.MILLISECONDS);
                  changed.drainPermits();
                }
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
            });
  }

  /** Starts the schedule that is due, and returns how long to sleep. Empty after {@link #close}. */
  private synchronized Optional<Duration> tick() {
    if (closed) {
      return Optional.empty();
    }
    try {
      List<StoredSchedule> schedules = file.read().schedules();
      Optional<StoredSchedule> due = timetable.due(schedules, clock.wall());
      if (due.isPresent()) {
        fire(due.get());
      }
      return Optional.of(schedules.isEmpty() ? Duration.ofDays(1) : POLL_INTERVAL);
    } catch (IOException | RuntimeException e) {
      LOG.log(Level.WARNING, "Cannot run the schedules: {0}", e.getMessage());
      return Optional.of(Duration.ofMinutes(5));
    }
  }

  private void fire(StoredSchedule stored) throws IOException {
    Instant now = clock.wall();
    // Written first, so that a crash or a full disk cannot make the session start twice.
    var _ = save(stored.after(now, null, null));
    try {
      var _ = save(stored.after(now, startSession(stored).id(), null));
    } catch (Refusal e) {
      var _ = save(stored.after(now, null, e.getMessage() + ". " + e.hint()));
    }
  }

  public synchronized void close() {
    closed = true;
    changed.release();
  }
}
