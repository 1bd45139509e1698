package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Status;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.store.LogEntry;
import dev.rallish.engine.store.SessionLog;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a session's log as an A2A task: its status, history and answer. Not thread-safe. */
final class TaskProjection {
  private static final int HISTORY_KEPT = 200;

  private final SessionLog log;
  private final TaskIdentity identity;
  private final Deque<LogEntry> unread = new ArrayDeque<>();
  private final Deque<Message> history = new ArrayDeque<>();
  private final Set<String> receivedMessageIds = new HashSet<>();
  private @Nullable Session session;
  private Status status = new Status(TaskState.SUBMITTED, null, null);
  private Event.@Nullable TurnFinished answer;
  private boolean hasUnreadMessage;
  private long offset;

  private TaskProjection(SessionLog log) {
    this.log = log;
    this.identity = TaskIdentity.of(log);
  }

  /** Returns the task as it was after log line {@code seq}. {@link #next} continues from there. */
  static TaskProjection upTo(SessionLog log, long seq) {
    var projection = new TaskProjection(log);
    projection.read(seq);
    return projection;
  }

  private void read(long upTo) {
    offset =
        log.read(
            offset,
            line -> {
              LogEntry entry = LogEntry.parse(line);
              if (entry.seq() <= upTo) {
                apply(entry);
              } else {
                unread.add(entry);
              }
            });
  }

  /** Advances to the next change of status. Returns false if the log has no such change yet. */
  boolean next() {
    read(0);
    Status before = status;
    while (status.equals(before) && !unread.isEmpty()) {
      apply(unread.remove());
    }
    return !status.equals(before);
  }

  static TaskState stateOf(SessionView session) {
    return switch (session.state()) {
      case RUNNING ->
          session.waitingFor() == SessionView.WaitingFor.QUEUE
              ? TaskState.SUBMITTED
              : TaskState.WORKING;
      case COMPLETED -> TaskState.COMPLETED;
      case NEEDS_HUMAN -> TaskState.INPUT_REQUIRED;
      case EXHAUSTED, FAILED -> TaskState.FAILED;
      case CANCELED -> TaskState.CANCELED;
      // A caller must not undo the owner's interrupt by sending a message.
      case INTERRUPTED ->
          session.reason() == Reason.ENDED_BY_USER ? TaskState.CANCELED : TaskState.FAILED;
    };
  }

  private void apply(LogEntry entry) {
    Session now =
        session == null
            ? Session.start((Event.Created) entry.event(), entry.now().at())
            : session.apply(entry.event(), entry.now());
    session = now;
    switch (entry.event()) {
      case Event.Created e -> {
        addUserMessage(identity.messageId(), e.plan().task());
        setStatus(
            now.due() == Session.Due.LIVE_SEAT ? TaskState.WORKING : TaskState.SUBMITTED,
            entry,
            null);
      }
      case Event.RemarkAdded e when e.key() != null -> {
        addUserMessage(e.key(), e.text());
        hasUnreadMessage = true;
      }
      case Event.Held(Hold hold) ->
          setStatus(
              stateOf(SessionViews.of(now)),
              entry,
              switch (hold.kind()) {
                case APPROVAL -> "The task is waiting for its owner to approve a tool call.";
                case RATE_LIMIT ->
                    "The task is waiting for a vendor's rate limit to reset at "
                        + hold.until()
                        + ".";
                default -> "The task is waiting for other tasks to end.";
              });
      case Event.Released _, Event.Resumed _ -> setStatus(TaskState.WORKING, entry, null);
      case Event.TurnStarted _ -> {
        hasUnreadMessage = false;
        if (status.state() != TaskState.WORKING) {
          setStatus(TaskState.WORKING, entry, null);
        }
      }
      case Event.TurnFinished e -> {
        // The last turn is often a reviewer's, but the answer should come from a role that did the
        // work.
        answer = answer == null || !now.plan().role(e.role()).reviews() ? e : answer;
        setStatus(
            TaskState.WORKING,
            entry,
            "Turn "
                + e.turn()
                + ", "
                + e.role()
                + (e.report().verdict() == null ? "" : " (" + Json.word(e.report().verdict()) + ")")
                + ": "
                + e.report().summary());
        addToHistory(requireNonNull(status.message()));
      }
      case Event.TestsRan e ->
          setStatus(
              TaskState.WORKING, entry, e.run().passed() ? "The tests pass." : "The tests fail.");
      case Event.Ended e ->
          setStatus(stateOf(SessionViews.of(now)), entry, finalMessage(now, e) + followUpHint(now));
      default -> {}
    }
  }

  private String finalMessage(Session ended, Event.Ended ending) {
    return switch (ending.reason()) {
      case AGENT_BLOCKED -> ended.recentTurns().last().orElseThrow().report().summary();
      case BROKER_ERROR ->
          "The broker could not continue. Its owner can see why with: rallish session show "
              + ended.id();
      case ENDED_BY_USER -> "The task was stopped.";
      default ->
          ending.state() == State.COMPLETED && answer != null && !ended.plan().rules().hasGoals()
              ? answer.report().summary()
              : ending.detail();
    };
  }

  private String followUpHint(Session ended) {
    if (ended.state() == State.NEEDS_HUMAN) {
      return ended.budgetStatus().firstSpent().isPresent()
          ? "\n\nThe task's budget is spent. Send your answer as a new task in the same context."
          : "";
    }
    return hasUnreadMessage && !ended.plan().rally()
        ? "\n\nThe task ended before an agent read your last message. Send the message again as a new task in the same context."
        : "";
  }

  private void setStatus(TaskState state, LogEntry entry, @Nullable String text) {
    status =
        new Status(
            state,
            text == null ? null : message(identity.sessionId() + "-" + entry.seq(), false, text),
            entry.now().at());
  }

  private void addUserMessage(String id, String text) {
    receivedMessageIds.add(id);
    addToHistory(message(id, true, text));
  }

  private void addToHistory(Message message) {
    history.add(message);
    if (history.size() > HISTORY_KEPT) {
      history.remove();
    }
  }

  private Message message(String id, boolean fromUser, String text) {
    return new Message(
        id,
        fromUser,
        List.of(new Part.Text(text)),
        identity.taskId(),
        identity.contextId(),
        MissingNode.getInstance());
  }

  boolean hasReceived(String messageId) {
    return receivedMessageIds.contains(messageId);
  }

  /** The number of bytes read from the log. */
  long bytesRead() {
    return offset;
  }

  SessionLog log() {
    return log;
  }

  TaskIdentity identity() {
    return identity;
  }

  Session session() {
    return requireNonNull(session);
  }

  Status status() {
    return status;
  }

  Optional<Event.TurnFinished> answer() {
    return Optional.ofNullable(answer);
  }

  /** Returns the latest {@code length} messages, or all kept messages if it is null. */
  List<Message> history(@Nullable Integer length) {
    return history.stream()
        .skip(length == null ? 0 : Math.max(0, history.size() - length))
        .toList();
  }
}
