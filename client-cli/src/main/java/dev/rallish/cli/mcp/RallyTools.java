package dev.rallish.cli.mcp;

import static dev.rallish.cli.mcp.ToolArguments.read;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.client.DaemonConnector;
import dev.rallish.cli.client.WaitResult;
import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TurnOffer;
import dev.rallish.contract.TurnRequest;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigEditor;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Implements the rally tools. Every answer says under "next" what the agent should do now.
 * Thread-safe.
 */
final class RallyTools {
  /** Codex gives up on a tool call after 60 seconds. */
  private static final int MAX_WAIT_SECONDS = 45;

  private final Invocation invocation;
  private final DaemonConnector connector;
  private final ConfigEditor config;

  private record Start(
      @Nullable List<String> participants,
      @Nullable String task,
      @Nullable String first,
      @Nullable String repo,
      @Nullable Budget budget) {}

  private record Squash(
      String task,
      @Nullable String preset,
      @Nullable String repo,
      boolean worktree,
      @Nullable Budget budget) {}

  private record SessionArguments(@Nullable String sessionId) {}

  private record Seat(
      String sessionId, String as, @Nullable Integer timeoutSeconds, boolean thenWait) {}

  private record Pass(
      String as,
      String note,
      @Nullable Integer turn,
      Report.@Nullable Status status,
      Report.@Nullable Verdict verdict,
      @Nullable String handoffTo,
      @Nullable String scratch,
      @Nullable List<String> decisions,
      @Nullable List<String> learnings) {}

  private record Advice(String waitMode, String next) {}

  RallyTools(Invocation invocation, DaemonConnector connector, ConfigEditor config) {
    this.invocation = invocation;
    this.connector = connector;
    this.config = config;
  }

  /** The arguments have passed the tool's schema. */
  Object call(String tool, Map<String, Object> arguments) throws IOException {
    return switch (tool) {
      case "rally_start" -> start(read(arguments, Start.class));
      case "rally_wait" -> await(read(arguments, Seat.class), "");
      case "rally_pass" -> pass(read(arguments, Seat.class), read(arguments, Pass.class));
      case "rally_status" -> status(read(arguments, SessionArguments.class).sessionId());
      case "rally_end" ->
          withAdvice(
              connector
                  .connectAnyVersion()
                  .end(requireNonNull(read(arguments, SessionArguments.class).sessionId())),
              "It is over. Tell your user how it ended.");
      case "squash_start" -> squash(read(arguments, Squash.class));
      default -> throw new IllegalArgumentException(tool);
    };
  }

  private Object start(Start start) throws IOException {
    SessionView session =
        connector
            .connectAnyVersion()
            .start(
                StartRequest.builder()
                    .participants(
                        requireNonNullElse(start.participants(), List.of("server", "returner")))
                    .task(start.task())
                    .repo(start.repo() == null ? null : folder(start.repo()))
                    .first(start.first())
                    .budget(start.budget())
                    .build());
    return withAdvice(
        session,
        session.holder()
            + " holds the baton. Tell your user to say \"let's return "
            + session.id()
            + "\" in the other terminal.");
  }

  private Object await(Seat seat, String prefix) throws IOException {
    int seconds =
        Math.clamp(
            requireNonNullElse(seat.timeoutSeconds(), MAX_WAIT_SECONDS), 0, MAX_WAIT_SECONDS);
    return switch (WaitResult.forBaton(
        connector, seat.sessionId(), seat.as(), Duration.ofSeconds(seconds))) {
      case WaitResult.Turn(TurnOffer offer) ->
          withOutcome(
              "your_turn",
              offer,
              prefix + "You hold the baton. Take your turn, then call rally_pass.");
      case WaitResult.Over(SessionView session) ->
          withOutcome(
              "over",
              session,
              prefix
                  + "The session has stopped. Tell your user why. If they resume it, call rally_wait again.");
      // Kept short, because an agent may read it a hundred times in an hour.
      case WaitResult.TimedOut(SessionView session) ->
          withOutcome(
              "waiting",
              new BatonHolder(session.holder(), session.heldSeconds()),
              prefix + waitAdvice());
    };
  }

  private record BatonHolder(@Nullable String holder, @Nullable Long heldSeconds) {}

  private Object pass(Seat seat, Pass pass) throws IOException {
    SessionView session =
        connector
            .connectAnyVersion()
            .turn(
                seat.sessionId(),
                new TurnRequest(
                        pass.as(),
                        pass.turn(),
                        null,
                        pass.note(),
                        pass.status(),
                        pass.verdict(),
                        pass.handoffTo(),
                        pass.scratch())
                    .remembering(pass.decisions(), pass.learnings()));
    if (session.state() != State.RUNNING) {
      return withOutcome(
          "over", session, "Your turn is recorded, and the session has stopped. Tell your user.");
    }
    return seat.thenWait()
        ? await(seat, "Your turn is recorded. ")
        : withOutcome("passed", session, "Your turn is recorded. " + waitAdvice());
  }

  private Object status(@Nullable String id) throws IOException {
    BrokerClient broker = connector.connectAnyVersion();
    return id == null
        ? Map.of("sessions", broker.openLiveSessions())
        : Json.merged(broker.session(id), Map.of("wait_mode", waitMode()));
  }

  /** The agent may be in a sandbox, so it names a preset and supplies no command of its own. */
  private Object squash(Squash squash) throws IOException {
    var local = new StartRequest.Local(null, invocation.environment(), null, null, null);
    SessionView session =
        connector
            .connectAnyVersion()
            .start(
                StartRequest.builder()
                    .preset(requireNonNullElse(squash.preset(), "pair-review"))
                    .task(squash.task())
                    .repo(folder(requireNonNullElse(squash.repo(), ".")))
                    .budget(squash.budget())
                    .worktree(squash.worktree())
                    .local(local)
                    .build());
    return withAdvice(
        session,
        "It runs in the background. Do not edit its folder meanwhile. Follow it with rally_status, or stop it with rally_end.");
  }

  private String waitAdvice() {
    return waitMode().equals("block")
        ? "Call rally_wait until the baton is yours."
        : "Return to your user. On their next message, call rally_wait with timeout_seconds 0.";
  }

  private Object withOutcome(String outcome, Object value, String next) {
    return Json.merged(Map.of("outcome", outcome), withAdvice(value, next));
  }

  private Object withAdvice(Object value, String next) {
    return Json.merged(value, new Advice(waitMode(), next));
  }

  /**
   * Uses the default if the config is invalid, because a recorded turn must not get an error as its
   * answer.
   */
  private String waitMode() {
    try {
      return config.get("wait_mode").asText();
    } catch (Refusal e) {
      return Json.word(Config.DEFAULT.waitMode());
    }
  }

  private String folder(String path) {
    return invocation.cwd().resolve(path).toString();
  }
}
