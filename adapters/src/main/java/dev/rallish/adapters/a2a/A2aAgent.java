package dev.rallish.adapters.a2a;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Task;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends each turn as a new task with the whole prompt, because a peer may not remember earlier
 * tasks. Only a task that asked a question is continued.
 */
final class A2aAgent implements Agent {
  private static final int MAX_KNOWN_ATTEMPTS = 20;

  private final Peer peer;
  private final @Nullable String skill;
  private @Nullable String conversation;
  private @Nullable String lastShownText;

  /** A task that waits for input, with the usage that has already been counted for it. */
  record WaitingTask(String task, String context, TokenUsage booked) {}

  A2aAgent(Peer peer, AgentSpec spec) {
    this.peer = peer;
    this.skill = spec.model();
    this.conversation = spec.conversation();
  }

  @Override
  public TurnResult run(Turn turn, Consumer<AgentEvent> listener) {
    WaitingTask waiting = waitingTask();
    boolean followsUp = !waiting.task().isEmpty();
    conversation = null;
    try {
      Task task = ask(turn, waiting, listener);
      reportUsage(turn, waiting, task, listener);
      return result(task, new Reply(task));
    } catch (PeerTrouble e) {
      peer.close();
      peer.abandoned().ifPresent(task -> reportUsage(turn, waiting, task, listener));
      Failure failure =
          switch (e.kind()) {
            case UNAUTHORIZED -> Failure.SIGNED_OUT;
            case RATE_LIMITED -> Failure.RATE_LIMITED;
            default -> followsUp ? Failure.CONVERSATION_LOST : Failure.CRASHED;
          };
      return new Failed(
          failure,
          e.getMessage()
              + (failure == Failure.SIGNED_OUT
                  ? " The credential is read from the first variable in the role's env."
                  : ""),
          null);
    }
  }

  /**
   * The message id is derived from the turn. After a crash, a peer that recognizes repeated ids
   * then returns the task that it already started. If that task failed or was canceled, the next id
   * is used.
   */
  private Task ask(Turn turn, WaitingTask waiting, Consumer<AgentEvent> listener)
      throws PeerTrouble {
    String idPrefix =
        turn.variables().getOrDefault("RALLISH_SESSION", UUID.randomUUID().toString())
            + "-"
            + turn.number()
            + "-";
    ObjectNode metadata = Peer.metadata(skill);
    metadata
        .putObject("budget")
        .put("max_tokens", turn.left().tokens())
        .put("max_cost_usd", turn.left().costUsd())
        .removeNulls();
    for (int attempt = 0; ; attempt++) {
      String id = attempt < MAX_KNOWN_ATTEMPTS ? idPrefix + attempt : UUID.randomUUID().toString();
      var updates = new AtomicInteger();
      Task task =
          peer.ask(
              new Update.Message(
                  id,
                  true,
                  List.of(new Part.Text(turn.prompt())),
                  waiting.task(),
                  waiting.context(),
                  metadata),
              update -> {
                updates.incrementAndGet();
                showProgress(update, listener);
              });
      boolean earlier =
          updates.get() == 1
              && new Reply(task).usage().isPresent()
              && List.of(TaskState.FAILED, TaskState.CANCELED).contains(task.status().state());
      if (!earlier || !waiting.task().isEmpty() || attempt == MAX_KNOWN_ATTEMPTS) {
        return task;
      }
    }
  }

  private void reportUsage(
      Turn turn, WaitingTask waiting, Task task, Consumer<AgentEvent> listener) {
    var reply = new Reply(task);
    TokenUsage used =
        reply
            .usage()
            .map(total -> usageSince(waiting.booked(), total))
            .orElseGet(() -> TokenUsage.estimate(turn.prompt().length(), reply.text().length()));
    listener.accept(new AgentEvent.Used(used, skill, true));
  }

  private TurnResult result(Task task, Reply reply) {
    TaskState state = task.status().state();
    if (state == TaskState.COMPLETED) {
      return new Finished(
          reply.text() + reply.report().map(A2aAgent::reportBlock).orElse(""), null, 0);
    }
    if (state == TaskState.INPUT_REQUIRED) {
      conversation =
          PeerConnection.JSON
              .valueToTree(
                  new WaitingTask(
                      task.id(), task.contextId(), reply.usage().orElse(TokenUsage.NONE)))
              .toString();
      return new Finished(
          reply.text() + reportBlock(Encoder.object().put("status", "blocked")), conversation, 0);
    }
    return new Failed(
        state == TaskState.AUTH_REQUIRED
            ? Failure.SIGNED_OUT
            : state == TaskState.REJECTED ? Failure.REFUSED : Failure.CRASHED,
        "The peer's task ended as "
            + state.word()
            + (reply.text().isEmpty() ? "." : ": " + PeerConnection.clip(reply.text())),
        null);
  }

  private void showProgress(Update update, Consumer<AgentEvent> listener) {
    Update.Message message =
        update instanceof Update.StatusChanged change
            ? change.status().message()
            : update instanceof Task task ? task.status().message() : null;
    String text =
        message != null
            ? Part.textOf(message.parts())
            : update instanceof Task task && lastShownText == null
                ? "The peer's task is " + task.id() + "."
                : null;
    if (text != null && !text.equals(lastShownText)) {
      lastShownText = text;
      listener.accept(new AgentEvent.Text(text + "\n"));
    }
  }

  private WaitingTask waitingTask() {
    try {
      if (conversation != null) {
        return PeerConnection.JSON.readValue(conversation, WaitingTask.class);
      }
    } catch (JsonProcessingException e) {
      // The conversation belongs to another runtime, so start a new task.
    }
    return new WaitingTask("", "", TokenUsage.NONE);
  }

  private static TokenUsage usageSince(TokenUsage booked, TokenUsage total) {
    TokenUsage more = total.minus(booked);
    return new TokenUsage(
        more.input(),
        more.output(),
        more.cacheRead(),
        more.cacheWrite(),
        total.costUsd() == null
            ? null
            : total.costUsd() - requireNonNullElse(booked.costUsd(), 0.0),
        total.estimated());
  }

  private static String reportBlock(JsonNode report) {
    return "\n\n```rallish\n" + report + "\n```";
  }

  @Override
  public void close() {
    peer.close();
  }
}
