package dev.rallish.cli.command.common;

import static java.util.Objects.requireNonNull;

import dev.rallish.adapters.sse.ServerEvent;
import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.ProgressView;
import dev.rallish.cli.ui.SessionReports;
import dev.rallish.cli.ui.TeamReports;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Output;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.service.CeremonyScheduler;
import dev.rallish.engine.store.LogEntry;
import java.io.EOFException;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Shows a session's progress until it stops, and then its outcome. */
public final class SessionFollower {
  private static final int RECONNECTS = 5;

  private final CommandContext context;
  private final boolean json;
  private final CompletableFuture<Void> ctrlC = new CompletableFuture<>();
  private BrokerClient broker;
  private String lastId = "0";
  private @Nullable SessionView latest;

  /** Makes or resumes a session. */
  public interface Start {
    SessionView call() throws IOException;
  }

  public SessionFollower(CommandContext context, BrokerClient broker, boolean json) {
    this.context = context;
    this.broker = broker;
    this.json = json;
  }

  /**
   * Starts a session and, unless detached, stays with it. Ctrl-C then interrupts it.
   *
   * @param since events up to this time are not shown again
   */
  public int startAndFollow(Start start, Instant since, boolean detach) throws IOException {
    if (detach) {
      return detached(start.call());
    }
    return reportOutcome(followUntilStopped(start, since));
  }

  /**
   * Starts a session as {@link #startAndFollow} does. If its team holds ceremonies, they are shown
   * too.
   */
  public int startAndFollowWithCeremonies(Start start) throws IOException {
    context.invocation().signals().accept("INT", () -> ctrlC.complete(null));
    SessionView work = start.call();
    String ceremonies = work.labels().get(CeremonyScheduler.LABEL);
    if (ceremonies == null) {
      return startAndFollow(() -> work, Instant.MIN, false);
    }
    var follower = new JobFollower(context, broker, json);
    JobView job = follower.followRunning(ceremonies, ctrlC);
    broker = follower.broker();
    Optional<SessionView> ran = follower.shown(work.id());
    return ran.isPresent() && job.problem() == null
        ? reportOutcome(ran.get())
        : follower.reportIncomplete(job);
  }

  /** Shows a session's progress until it stops, and leaves the outcome to the caller. */
  SessionView show(String id) throws IOException {
    return follow(id, Instant.MIN);
  }

  /** Asks for work that may or may not need a session, whose id it then gives. */
  public interface Request {
    Optional<String> call() throws IOException;
  }

  /** Follows the session if one comes of the request, and leaves the outcome to the caller. */
  public Optional<SessionView> followIfStarted(Request request) throws IOException {
    return followAnyUntilStopped(request, Instant.MIN);
  }

  public boolean interrupted() {
    return ctrlC.isDone();
  }

  private SessionView followUntilStopped(Start start, Instant since) throws IOException {
    return followAnyUntilStopped(() -> Optional.of(start.call().id()), since).orElseThrow();
  }

  private Optional<SessionView> followAnyUntilStopped(Request request, Instant since)
      throws IOException {
    // Set first, so that a Ctrl-C during the start does not leave agents running unseen.
    context.invocation().signals().accept("INT", () -> ctrlC.complete(null));
    String id = request.call().orElse(null);
    if (id == null) {
      return Optional.empty();
    }
    var _ = ctrlC.thenRunAsync(() -> interrupt(id), Thread::startVirtualThread);
    return Optional.of(follow(id, since));
  }

  int reportOutcome(SessionView session) {
    int code = report(session);
    return ctrlC.isDone() && code != ExitCodes.DONE ? ExitCodes.INTERRUPTED : code;
  }

  /** Watches a session that goes on whatever becomes of this command. */
  public int watch(String id) throws IOException {
    return report(follow(broker.session(id).id(), Instant.MIN));
  }

  /** The session as it was last seen. */
  public SessionView session() {
    return requireNonNull(latest);
  }

  private int detached(SessionView session) {
    for (SessionView.RoleView role : session.roles()) {
      if (role.member() != null) {
        context.ui().err().say(Mark.STEP, TeamReports.seat(role.id(), role.member(), role.why()));
      }
    }
    session.notices().forEach(notice -> context.ui().err().say(Mark.WARNING, notice));
    if (json) {
      context.ui().json(session);
    } else {
      context.ui().out().plain(session.id());
      context
          .ui()
          .err()
          .hint("It runs in the background. Watch it: rallish session wait " + session.id());
    }
    return ExitCodes.DONE;
  }

  private void interrupt(String id) {
    try {
      broker.interrupt(id);
    } catch (IOException | Refusal e) {
      context
          .ui()
          .err()
          .say(Mark.ERROR, "Could not interrupt session " + id + ": " + e.getMessage());
    }
  }

  private SessionView follow(String id, Instant since) throws IOException {
    try (var progress = new ProgressView(context.ui().err())) {
      for (int failures = 0; ; ) {
        String before = lastId;
        IOException lost = new EOFException("its stream ended early");
        try {
          broker.events(id, lastId, true, event -> onEvent(event, since, progress));
        } catch (IOException e) {
          lost = e;
        }
        if (latest != null && latest.state() != State.RUNNING) {
          return latest;
        }
        failures = lastId.equals(before) ? failures + 1 : 1;
        if (failures > RECONNECTS) {
          throw lost;
        }
        progress.note("Lost the daemon. Reconnecting.");
        broker = context.connector().reconnect();
      }
    }
  }

  private boolean onEvent(ServerEvent event, Instant since, ProgressView progress) {
    if (event.id() != null) {
      lastId = event.id();
      LogEntry.parseIfKnown(event.data())
          .filter(entry -> entry.now().at().isAfter(since))
          .ifPresent(entry -> progress.on(entry.event()));
    } else if (event.name().equals("output")) {
      progress.on(Json.read(event.data(), Output.class));
    } else if (event.name().equals("session")) {
      latest = Json.read(event.data(), SessionView.class);
      progress.on(latest);
    }
    return true;
  }

  private int report(SessionView session) {
    if (json) {
      context.ui().json(session);
    }
    SessionReports.outcome(
        json ? context.ui().err() : context.ui().out(), session, broker.changesIfAny(session));
    return ExitCodes.of(session.state());
  }
}
