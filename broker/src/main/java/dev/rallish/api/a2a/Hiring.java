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
import dev.rallish.engine.service.Commission;
import dev.rallish.engine.service.Limits;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.Views;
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
final class Hiring {
  private static final int LOCKS = 64;
  private static final int CARRIED_CHARS = 2_000;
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
  record Landing(SessionLog log, long seq) {}

  Hiring(Sessions sessions, ConfigFile config, TaskIndex index) {
    this.sessions = sessions;
    this.config = config;
    this.index = index;
  }

  Landing deliver(Send send) throws IOException {
    Message message = send.message();
    // The lock prevents two copies of one message from both being treated as new.
    synchronized (
        locks.get(
            Math.floorMod(
                (message.taskId().isEmpty() ? message.id() : message.taskId()).hashCode(),
                LOCKS))) {
      Optional<SessionLog> task =
          message.taskId().isEmpty() ? Optional.empty() : index.task(message.taskId());
      if (task.isPresent()) {
        return followUp(task.get(), send);
      }
      if (!message.taskId().isEmpty() && send.dialect() != Dialect.LEGACY) {
        throw Tasks.notFound(message.taskId());
      }
      Optional<SessionLog> earlier = index.startedBy(message.id());
      if (earlier
          .map(Tag::of)
          .filter(
              tag ->
                  !message.taskId().isEmpty()
                      || !List.of("", tag.contextId()).contains(message.contextId()))
          .isPresent()) {
        throw Fault.invalid(
            "That messageId has been used for another task or context. Give each message its own id.");
      }
      return earlier.isPresent()
          ? new Landing(earlier.get(), earlier.get().seq())
          : new Landing(start(send), 1);
    }
  }

  private SessionLog start(Send send) throws IOException {
    Message message = send.message();
    Config.A2a settings = settings();
    String preset =
        Stream.of("preset", "skillId")
            .map(send.metadata()::id)
            .filter(name -> !name.isEmpty())
            .findFirst()
            .orElse(settings.preset());
    String repo = send.metadata().has("repo") ? send.metadata().text("repo") : settings.repo();
    String context =
        message.contextId().isEmpty() ? UUID.randomUUID().toString() : message.contextId();
    var delivery = new Delivery(message.parts(), repo == null);
    SessionLog log =
        sessions.commission(
            new Commission(
                preset,
                delivery.text(),
                repo,
                send.metadata().flag("worktree", false),
                budget(send.metadata().object("budget")),
                Tag.labels(message.taskId(), context, message.id(), send.dialect()),
                index.latestIn(context).map(Hiring::carriedOver).orElse(""),
                delivery::writeInto));
    index.add(Tag.of(log));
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
  private static String carriedOver(SessionLog earlier) {
    Session session = earlier.session();
    return session.talk().scratch().text()
        + "[earlier task] The user asked: "
        + Clip.head(session.plan().task(), CARRIED_CHARS)
        + "\n"
        + session.talk().remarks().stream()
            .map(
                remark ->
                    "[earlier task] The user added: " + Clip.head(remark, CARRIED_CHARS) + "\n")
            .collect(joining())
        + Chronicle.upTo(earlier, Long.MAX_VALUE)
            .answer()
            .map(
                turn ->
                    "[earlier task] The answer: "
                        + Clip.head(Results.text(turn), CARRIED_CHARS)
                        + "\n")
            .orElse("");
  }

  private Landing followUp(SessionLog log, Send send) {
    Message message = send.message();
    if (!message.contextId().isEmpty() && !message.contextId().equals(Tag.of(log).contextId())) {
      throw Fault.invalid("The message's contextId does not match the task's context.");
    }
    return log.exclusively(
        () -> {
          if (Chronicle.upTo(log, Long.MAX_VALUE).hasHeard(message.id())) {
            return new Landing(log, log.seq());
          }
          Session session = log.session();
          TaskState state = Chronicle.stateOf(Views.of(session));
          if (state.terminal()) {
            throw new Fault(
                Fault.Kind.UNSUPPORTED_OPERATION,
                "The task is "
                    + state.word()
                    + ", and accepts no more messages. Send a new task in the same context.");
          }
          if (!session.running() && session.allowance().firstSpent().isPresent()) {
            throw new Fault(
                Fault.Kind.UNSUPPORTED_OPERATION,
                "The task's budget is spent. Send the answer as a new task in the same context.");
          }
          var delivery = new Delivery(message.parts(), false);
          Limits.note(delivery.text());
          delivery.writeInto(Path.of(requireNonNull(session.plan().place()).folder()));
          long before = log.seq();
          sessions.followUp(log, delivery.text(), message.id());
          // Resuming writes two lines: the resume event and the remark.
          return new Landing(log, before + (session.running() ? 1 : 2));
        });
  }
}
