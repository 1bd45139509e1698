package dev.rallish.engine.runner;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Baton;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Words;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts and stops the drivers. A session runs exactly while it has a driver. */
public final class Runner {
  private static final Logger LOG = System.getLogger(Runner.class.getName());
  private static final String DAEMON_STOPPED = "The daemon stopped.";

  private final RunnerServices tools;
  private final Environment daemonEnvironment;
  private final SessionQueue queue;
  private volatile BiConsumer<SessionLog, Environment> onStart = (_, _) -> {};
  private final FolderClaims claims = new FolderClaims();
  private final Map<String, SessionDriver> drivers = new ConcurrentHashMap<>();

  /**
   * Weak references: a log stays here while its background listener has work, even after its driver
   * has ended.
   */
  private final Set<SessionLog> started = Collections.newSetFromMap(new WeakHashMap<>());

  /**
   * Starting takes the read lock and closing takes the write lock, so no session starts while the
   * daemon closes.
   */
  private final ReentrantReadWriteLock startLock = new ReentrantReadWriteLock();

  private boolean closed;

  public Runner(RunnerServices tools, Environment daemonEnvironment) {
    this.tools = tools;
    this.queue = new SessionQueue(tools.config());
    this.daemonEnvironment = daemonEnvironment;
  }

  /**
   * Claims the plan's folder, and drives the session that {@code begin} makes or resumes.
   *
   * @throws Refusal if another session edits the folder; {@code begin} is then not called
   */
  public SessionLog start(Plan plan, Environment environment, Supplier<SessionLog> begin) {
    return start(plan, environment, begin, false);
  }

  private SessionLog start(
      Plan plan, Environment environment, Supplier<SessionLog> begin, boolean recovered) {
    startLock.readLock().lock();
    try {
      if (closed) {
        throw new Refusal(Refusal.Kind.BUSY, "the daemon is stopping", "Try again in a moment.");
      }
      int limit = tools.config().lastValid().limits().runningSessions();
      if (!recovered
          && !plan.queues()
          && drivers.size() >= limit
          && drivers.values().stream().filter(Runner::countsAgainstLimit).count() >= limit) {
        throw new Refusal(
            Refusal.Kind.BUSY,
            "the daemon runs " + Words.count(limit, "session") + ", which is its limit",
            "End a session, or raise the limit with: rallish config set limits.running_sessions N");
      }
      claim(plan, plan.edits());
      SessionQueue.Ticket ticket = null;
      SessionLog log;
      try {
        ticket = plan.queues() ? queue.enter(recovered) : null;
        log = begin.get();
        synchronized (started) {
          started.add(log);
        }
        onStart.accept(log, environment);
        log.submit(new Command.Queue(ticket != null && !ticket.claim()));
      } catch (RuntimeException e) {
        release(plan, ticket);
        throw e;
      }
      drive(log, environment, ticket);
      return log;
    } finally {
      startLock.readLock().unlock();
    }
  }

  /**
   * A session that waits for its ceremonies does not count. Otherwise it could take the place that
   * those ceremonies need.
   */
  private static boolean countsAgainstLimit(SessionDriver driver) {
    Session session = driver.log().session();
    return session.running() && !Hold.CEREMONY.equals(session.hold());
  }

  private void drive(
      SessionLog log, Environment environment, SessionQueue.@Nullable Ticket ticket) {
    Plan plan = log.session().plan();
    var driver = new SessionDriver(tools, log, environment, ticket);
    drivers.put(plan.id(), driver);
    driver.start(
        () -> {
          release(plan, ticket);
          drivers.remove(plan.id());
        });
  }

  private void release(Plan plan, SessionQueue.@Nullable Ticket ticket) {
    claims.release(plan.id());
    if (ticket != null) {
      ticket.close();
    }
  }

  /**
   * Sets the listener that is called before a session runs, when it is started, resumed or
   * recovered.
   */
  public void onStart(BiConsumer<SessionLog, Environment> listener) {
    onStart = listener;
  }

  /** Changes a stopped session's folder while no session edits it. */
  public <T> T withFolderClaimed(Plan plan, Supplier<T> change) {
    claim(plan, true);
    try {
      return change.get();
    } finally {
      claims.release(plan.id());
    }
  }

  /** Returns once the session's processes have exited and its end is recorded. */
  public Session stop(SessionLog log, StopCause how, String detail) {
    return log.exclusively(
        () -> {
          Optional<SessionDriver> driver = Optional.ofNullable(drivers.get(log.session().id()));
          driver.ifPresent(SessionDriver::stop);
          Supplier<Session> record =
              () -> {
                driver.ifPresent(SessionDriver::recordPendingUsage);
                return log.submit(new Command.Stop(how, detail));
              };
          try {
            return record.get();
          } catch (Refusal e) {
            if (e.kind() != Refusal.Kind.NO_ROOM || driver.isEmpty()) {
              throw e;
            }
            DeferredWrites.retryUntilWritten(log, () -> log.exclusively(record));
            throw new Refusal(
                e.kind(),
                "its agents have stopped, but " + e.getMessage(),
                "Free some disk space. The stop is then recorded automatically.");
          }
        });
  }

  /** Does work in the session's folder, and kills any git process that hangs meanwhile. */
  public void withGitTimeout(SessionLog log, Runnable work) {
    tools
        .workspaces()
        .withGitTimeout(
            log.session().id(),
            () -> {
              work.run();
              return log;
            });
  }

  /**
   * Whether the session has no place in the queue's running set yet, whatever else it waits for.
   */
  public boolean waitsInQueue(SessionLog log) {
    SessionDriver driver = drivers.get(log.session().id());
    return driver != null && driver.waitsInQueue();
  }

  /** The environment that the session runs in. */
  public Environment environmentOf(SessionLog log) {
    SessionDriver driver = drivers.get(log.session().id());
    return driver == null ? daemonEnvironment : driver.environment();
  }

  /**
   * For a session that has stopped: waits until its idle agents have exited too, and its decisions
   * are saved in the team's memory.
   */
  public void awaitIdle(SessionLog log) {
    awaitDriver(log);
    if (!log.session().running()) {
      log.awaitBackgroundListener();
    }
  }

  private void awaitDriver(SessionLog log) {
    SessionDriver driver = drivers.get(log.session().id());
    if (driver != null && !log.session().running()) {
      driver.join();
    }
  }

  /** Takes over a session that the last daemon left running. */
  public void recover(SessionLog log) {
    try {
      takeOver(log);
    } catch (Refusal e) {
      if (e.kind() != Refusal.Kind.NO_ROOM) {
        throw e;
      }
      DeferredWrites.retryUntilWritten(
          log,
          () ->
              log.exclusively(
                  () -> {
                    takeOver(log);
                    return log;
                  }));
    }
  }

  private void takeOver(SessionLog log) {
    Plan plan = log.session().plan();
    try {
      Session session = log.session();
      String tree =
          session.baton().stage() == Baton.Stage.WORKING
              ? tools
                  .workspaces()
                  .withGitTimeout(
                      plan.id(),
                      () ->
                          Workspaces.unfinishedTree(
                              tools.workspaces().open(plan, log.folder(), daemonEnvironment),
                              session))
              : session.progress().tree();
      if (log.submit(new Command.Recover(DAEMON_STOPPED, tree)).running() && !needsClient(plan)) {
        start(plan, daemonEnvironment, () -> log, true);
        return;
      }
    } catch (Refusal | UncheckedIOException e) {
      if (e instanceof Refusal refusal && refusal.kind() == Refusal.Kind.NO_ROOM) {
        throw refusal;
      }
      LOG.log(
          Level.WARNING,
          "Session {0} cannot continue automatically: {1}",
          plan.id(),
          e.getMessage());
    }
    log.submit(new Command.Stop(StopCause.DAEMON_STOPPED, DAEMON_STOPPED));
  }

  /**
   * Prevents new sessions from starting.
   *
   * @param onlyIfIdle if true, does nothing while a session is running that a restart would
   *     interrupt
   * @return the ids of such sessions
   */
  public List<String> close(boolean onlyIfIdle) {
    startLock.writeLock().lock();
    try {
      List<String> busy =
          drivers.values().stream()
              .map(driver -> driver.log().session())
              .filter(session -> session.running() && session.plan().spawns())
              .map(Session::id)
              .toList();
      closed |= !onlyIfIdle || busy.isEmpty();
      return busy;
    } finally {
      startLock.writeLock().unlock();
    }
  }

  /**
   * Stops every driver, and waits for pending writes to teams. Sessions that need no client stay
   * running, for the next daemon.
   */
  public void shutDown() {
    close(false);
    try (var stopping = Executors.newVirtualThreadPerTaskExecutor()) {
      for (SessionDriver driver : drivers.values()) {
        SessionLog log = driver.log();
        stopping.execute(
            needsClient(log.session().plan()) ? () -> stopForShutDown(log) : driver::stop);
      }
    }
    List<SessionLog> logs;
    synchronized (started) {
      logs = List.copyOf(started);
    }
    try (var waiting = Executors.newVirtualThreadPerTaskExecutor()) {
      logs.forEach(log -> waiting.execute(log::awaitBackgroundListener));
    }
  }

  private void stopForShutDown(SessionLog log) {
    try {
      stop(log, StopCause.DAEMON_STOPPED, DAEMON_STOPPED);
    } catch (Refusal e) {
      LOG.log(
          Level.WARNING,
          "The next daemon will stop session {0}: {1}",
          log.session().id(),
          e.getMessage());
    }
  }

  private void claim(Plan plan, boolean edits) {
    // A session that has just ended releases its folder a moment later.
    WorkLocation place = plan.place();
    Optional.ofNullable(drivers.get(plan.id())).ifPresent(driver -> awaitDriver(driver.log()));
    if (edits && place != null) {
      drivers.values().forEach(driver -> awaitDriver(driver.log()));
      claims.claim(plan.id(), Path.of(place.folder()));
    }
  }

  private static boolean needsClient(Plan plan) {
    return plan.clientEnvironment() && plan.spawns();
  }
}
