package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/resume}.
 *
 * @param budget new totals
 * @param environment the client's, on the socket only
 * @param turns the session's, as the person saw it. If it has had more by now, it is not resumed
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
