package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/resume}.
 *
 * @param budget the new total limits
 * @param environment the client's environment; accepted only on the socket
 * @param turns the number of turns that the person saw. If the session has had more turns since, it
 *     is not resumed
 */
public record ResumeRequest(
    @Nullable Budget budget,
    @Nullable String note,
    @Nullable Map<String, String> environment,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Integer turns) {
  public ResumeRequest(
      @Nullable Budget budget, @Nullable String note, @Nullable Map<String, String> environment) {
    this(budget, note, environment, null);
  }
}
