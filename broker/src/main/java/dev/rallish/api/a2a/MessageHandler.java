package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.ExternalTask;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts a new session for a message, or adds the message as a remark to its task's session. */
final class MessageHandler {
  private static final int LOCKS = 64;
  private static final int MAX_CONTEXT_CHARS = 2_000;
  private static final List<String> BUDGET_KEYS =
      List.of(
          "max_turns", "max_tokens", "max_cost_usd", "deadline_minutes", "turn_timeout_minutes");

  private final Sessions sessions;
  private final ConfigFile config;
  private final TaskIndex index;
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

  /**
   * Where a message was recorded.
   *
   * @param seq the log line after which the message's effects start
   */
  record LogPosition(SessionLog log, long seq) {}

  MessageHandler(Sessions sessions, ConfigFile config, TaskIndex index) {
    this.sessions = sessions;
    this.config = config;
    this.index = index;
  }

  LogPosition deliver(SendRequest request) throws IOException {
    Message message = request.message();
    // The lock prevents two copies of one message from both being treated as new.
    synchronized (
        locks.get(
            Math.floorMod(
                (message.taskId().isEmpty() ? message.id() : message.taskId()).hashCode(),
                LOCKS))) {
      Optional<SessionLog> task =
          message.taskId().isEmpty() ? Optional.empty() : index.task(message.taskId());
      if (task.isPresent()) {
        return followUp(task.get(), request);
      }
      if (!message.taskId().isEmpty() && request.dialect() != Dialect.LEGACY) {
        throw A2aTaskService.notFound(message.taskId());
      }
      Optional<SessionLog> earlier = index.startedBy(message.id());
      if (earlier
          .map(TaskIdentity::of)
          .filter(
              identity ->
                  !message.taskId().isEmpty()
                      || !List.of("", identity.contextId()).contains(message.contextId()))
          .isPresent()) {
        throw Fault.invalid(
            "That messageId has been used for another task or context. Give each message its own id.");
      }
      return earlier.isPresent()
          ? new LogPosition(earlier.get(), earlier.get().seq())
          : new LogPosition(start(request), 1);
    }
  }

  private SessionLog start(SendRequest request) throws IOException {
    Message message = request.message();
    Config.A2a settings = settings();
    String preset =
        Stream.of("preset", "skillId")
            .map(request.metadata()::id)
            .filter(name -> !name.isEmpty())
            .findFirst()
            .orElse(settings.preset());
    String repo =
        request.metadata().has("repo") ? request.metadata().text("repo") : settings.repo();
    String context =
        message.contextId().isEmpty() ? UUID.randomUUID().toString() : message.contextId();
    var content = new MessageContent(message.parts(), repo == null);
    SessionLog log =
        sessions.startExternalTask(
            new ExternalTask(
                preset,
                content.text(),
                repo,
                request.metadata().flag("worktree", false),
                budget(request.metadata().object("budget")),
                TaskIdentity.labels(message.taskId(), context, message.id(), request.dialect()),
                index.latestIn(context).map(MessageHandler::contextFrom).orElse(""),
                content::writeInto));
    index.add(TaskIdentity.of(log));
    return log;
  }

  private Config.A2a settings() {
    try {
      return config.current().a2a();
    } catch (Refusal e) {
      throw new Fault(
          Fault.Kind.INTERNAL_ERROR,
          "This agent's config is not valid. Its owner can see why with: rallish doctor");
    }
  }

  private static Budget budget(Fields requested) {
    requested
        .node()
        .forEachEntry(
            (key, value) -> {
              if (!BUDGET_KEYS.contains(key) || !(value.isNumber() || value.isNull())) {
                throw Fault.invalid(
                    "metadata.budget takes numbers under " + Words.list(BUDGET_KEYS, "and") + ".");
              }
            });
    // Protobuf's Struct writes every number as a double, so 3 may come as 3.0.
    Function<String, @Nullable Long> whole =
        key ->
            requested.has(key) ? Long.valueOf((long) requested.node().get(key).asDouble()) : null;
    Function<String, @Nullable BigDecimal> decimal =
        key -> requested.has(key) ? requested.node().get(key).decimalValue() : null;
    return new Budget(
        whole.apply("max_turns"),
        whole.apply("max_tokens"),
        decimal.apply("max_cost_usd"),
        decimal.apply("deadline_minutes"),
        decimal.apply("turn_timeout_minutes"));
  }

  /**
   * Returns the earlier task's scratchpad, with its request and answer. A one-turn task does not
   * write those to the scratchpad.
   */
  private static String contextFrom(SessionLog earlier) {
    Session session = earlier.session();
    return session.recentTurns().scratch().text()
        + "[earlier task] The user asked: "
        + Clip.head(session.plan().task(), MAX_CONTEXT_CHARS)
        + "\n"
        + session.recentTurns().remarks().stream()
            .map(
                remark ->
                    "[earlier task] The user added: " + Clip.head(remark, MAX_CONTEXT_CHARS) + "\n")
            .collect(joining())
        + TaskProjection.upTo(earlier, Long.MAX_VALUE)
            .answer()
            .map(
                turn ->
                    "[earlier task] The answer: "
                        + Clip.head(TaskResults.text(turn), MAX_CONTEXT_CHARS)
                        + "\n")
            .orElse("");
  }

  private LogPosition followUp(SessionLog log, SendRequest request) {
    Message message = request.message();
    if (!message.contextId().isEmpty()
        && !message.contextId().equals(TaskIdentity.of(log).contextId())) {
      throw Fault.invalid("The message's contextId does not match the task's context.");
    }
    return log.exclusively(
        () -> {
          if (TaskProjection.upTo(log, Long.MAX_VALUE).hasReceived(message.id())) {
            return new LogPosition(log, log.seq());
          }
          Session session = log.session();
          TaskState state = TaskProjection.stateOf(SessionViews.of(session));
          if (state.terminal()) {
            throw new Fault(
                Fault.Kind.UNSUPPORTED_OPERATION,
                "The task is "
                    + state.word()
                    + ", and accepts no more messages. Send a new task in the same context.");
          }
          if (!session.running() && session.budgetStatus().firstSpent().isPresent()) {
            throw new Fault(
                Fault.Kind.UNSUPPORTED_OPERATION,
                "The task's budget is spent. Send the answer as a new task in the same context.");
          }
          var content = new MessageContent(message.parts(), false);
          TextLimits.checkNote(content.text());
          content.writeInto(Path.of(requireNonNull(session.plan().place()).folder()));
          long before = log.seq();
          sessions.followUp(log, content.text(), message.id());
          // Resuming writes two lines: the resume event and the remark.
          return new LogPosition(log, before + (session.running() ? 1 : 2));
        });
  }
}
