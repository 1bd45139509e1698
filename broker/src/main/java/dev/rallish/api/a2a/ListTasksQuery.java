package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.a2a.wire.Decoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.contract.SessionView;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The parameters of ListTasks. An empty or unspecified parameter filters nothing. */
record ListTasksQuery(
    String contextId,
    TaskState state,
    Instant changedSince,
    int pageSize,
    String token,
    @Nullable Integer historyLength,
    boolean withArtifacts) {
  private static final int MAX_PAGE_SIZE = 100;
  private static final int DEFAULT_PAGE_SIZE = 50;

  static ListTasksQuery read(Fields params) {
    int size = requireNonNullElse(params.count("pageSize"), DEFAULT_PAGE_SIZE);
    if (size < 1 || size > MAX_PAGE_SIZE) {
      throw Fault.invalid("pageSize must be from 1 to " + MAX_PAGE_SIZE + ".");
    }
    String token = params.id("pageToken");
    if (!token.matches("|\\d{15}-\\w+")) {
      throw Fault.invalid("pageToken was not issued by this agent.");
    }
    String since = params.id("statusTimestampAfter");
    return new ListTasksQuery(
        params.id("contextId"),
        TaskState.of(params.node().path("status").asText("").replaceFirst("^$", "unknown"))
            .orElseThrow(
                () -> Fault.invalid("status must be a task state, such as TASK_STATE_WORKING.")),
        since.isEmpty()
            ? Instant.MIN
            : Decoder.timestamp(since)
                .orElseThrow(() -> Fault.invalid("statusTimestampAfter is not an RFC 3339 time.")),
        size,
        token,
        params.count("historyLength"),
        params.flag("includeArtifacts", false));
  }

  boolean matches(SessionView session) {
    return TaskIdentity.of(session.id(), session.labels())
            .filter(identity -> contextId.isEmpty() || contextId.equals(identity.contextId()))
            .isPresent()
        && (state == TaskState.UNSPECIFIED || state == TaskProjection.stateOf(session))
        && !session.updatedAt().isBefore(changedSince);
  }

  /**
   * A cursor sorts by time, and stays valid as a page token when other tasks are added or removed.
   */
  static String cursor(SessionView session) {
    return String.format(Locale.ROOT, "%015d-%s", session.updatedAt().toEpochMilli(), session.id());
  }

  boolean isPastToken(SessionView session) {
    return token.isEmpty() || cursor(session).compareTo(token) < 0;
  }
}
