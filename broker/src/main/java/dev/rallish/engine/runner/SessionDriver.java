package dev.rallish.engine.runner;

import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the steps that are due in one session, until the session ends or the driver is stopped. */
final class SessionDriver {

  private final RunnerServices tools;
  private final SessionLog log;
  private final Environment environment;
  private final StepSupervisor supervisor;
  private final SessionQueue.@Nullable Ticket ticket;
  private final CompletableFuture<Void> finished = new CompletableFuture<>();

  SessionDriver(
      RunnerServices tools,
      SessionLog log,
      Environment environment,
      SessionQueue.@Nullable Ticket ticket) {
    this.ticket = ticket;
    this.tools = tools;
    this.log = log;
    this.environment = environment;
    this.supervisor = new StepSupervisor(log, session -> tools.capReached(session).isPresent());
  }

  /** Starts the driver's thread, which calls {@code whenDone} once its processes have exited. */
  void start(Runnable whenDone) {
    if (ticket != null) {
      ticket.whenAdmitted(supervisor::wake);
    }
    Thread.ofVirtual()
        .name("session-" + log.session().id())
        .start(
            () -> {
              try (supervisor) {
                driveOrFail();
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              } finally {
                whenDone.run();
                finished.complete(null);
              }
            });
  }

  Environment environment() {
    return environment;
  }

  boolean waitsInQueue() {
    return ticket != null && !ticket.admitted();
  }

  SessionLog log() {
    return log;
  }

  /** Ends the work under way and records its progress. The session itself stays running. */
  void stop() {
    supervisor.requestStop();
    tools.workspaces().withGitTimeout(log.session().id(), finished::join);
  }

  /**
   * For a stopped driver: records the usage that could not be written because the disk was full.
   */
  void recordPendingUsage() {
    supervisor.recordPendingUsage();
  }

  void join() {
    finished.join();
  }

  private void driveOrFail() throws InterruptedException {
    var failureHandler = new FailureHandler(log, supervisor);
    for (boolean again = false; ; again = true) {
      try {
        drive(again);
        return;
      } catch (IOException | RuntimeException | LinkageError e) {
        if (!failureHandler.tryToRecover(e)) {
          return;
        }
      }
    }
  }

  private void drive(boolean afterFullDisk) throws IOException, InterruptedException {
    Workspace workspace = tools.workspaces().open(log.session().plan(), log.folder(), environment);
    if (afterFullDisk && log.session().running()) {
      supervisor.recordPendingUsage();
      log.submit(
          new Command.Recover(
              "The disk was full.", Workspaces.unfinishedTree(workspace, log.session())));
    }
    var context =
        new StepContext(tools, log, environment, environment.redactor(), workspace, supervisor);
    try (var agents = new SessionAgents(context)) {
      var rateLimits = new RateLimitHandler(context);
      var turns = new TurnStep(context, agents, rateLimits);
      var tests = new TestStep(context);

      var compaction = new CompactionStep(context, agents);
      while (!supervisor.stopRequested()) {
        Session session = admit(log.submit(new Command.Advance()));
        Duration untilIdle = agents.releaseIdle();
        switch (session.due()) {
          case TURN -> {
            if (!stopIfCapReached(session) && !rateLimits.handleIfLimited()) {
              turns.execute();
            }
          }
          case TESTS -> tests.execute();
          case COMPACTION -> {
            if (!stopIfCapReached(session)) {
              compaction.execute();
            }
          }
          case LIVE_SEAT, HELD -> {
            Instant reset = session.hold() == null ? null : session.hold().until();
            if (reset == null) {
              supervisor.awaitChange(untilIdle);
            } else {
              rateLimits.await(reset);
            }
          }
          case NOTHING -> {
            return;
          }
        }
      }
    }
  }

  /**
   * A session releases its place in the queue while it waits for a live seat, because that wait has
   * no time limit.
   */
  private Session admit(Session session) {
    if (ticket == null || !session.running()) {
      return session;
    }
    if (session.due() == Session.Due.LIVE_SEAT) {
      ticket.close();
      return session;
    }
    return log.submit(new Command.Queue(!ticket.claim()));
  }

  private boolean stopIfCapReached(Session session) {
    Optional<Command.Stop> stop =
        tools
            .capReached(session)
            .or(
                () ->
                    tools
                        .pools()
                        .of(session)
                        .filter(_ -> session.due() == Session.Due.TURN)
                        .flatMap(pool -> pool.reserveTurn(session)));
    stop.ifPresent(log::submit);
    return stop.isPresent();
  }
}
