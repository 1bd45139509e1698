package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions}: a preset, or the participants of a rally.
 *
 * @param local what only a client on the socket may say
 */
public record StartRequest(
    @Nullable String preset,
    @Nullable List<String> participants,
    @Nullable String task,
    @Nullable String repo,
    @Nullable String first,
    @Nullable Budget budget,
    @Nullable Boolean worktree,
    @Nullable Local local) {

  /**
   * The parts that carry an environment or a command.
   *
   * @param cwd where a preset's relative path starts
   * @param environment the client's whole environment; the daemon keeps what the allowlist passes
   * @param env more names for the allowlist
   * @param team how the repository's team takes part
   */
  public record Local(
      @Nullable String cwd,
      @Nullable Map<String, String> environment,
      @Nullable List<String> env,
      @Nullable String test,
      @Nullable List<RoleOverride> roles,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Teamwork team) {

    public Local(
        @Nullable String cwd,
        @Nullable Map<String, String> environment,
        @Nullable List<String> env,
        @Nullable String test,
        @Nullable List<RoleOverride> roles) {
      this(cwd, environment, env, test, roles, null);
    }

    public Local with(@Nullable Teamwork other) {
      return new Local(cwd, environment, env, test, roles, other);
    }

    public static final Local NONE = new Local(null, null, null, null, null);
  }

  /** Seats another runtime in one of the preset's roles. */
  public record RoleOverride(
      String id, String runtime, @Nullable String model, @Nullable List<String> command) {
    public RoleOverride {
      if (id == null || runtime == null) {
        throw Refusal.invalid(
            "a role override lacks its id or its runtime",
            "Give both, such as {\"id\": \"reviewer\", \"runtime\": \"codex\"}.");
      }
    }
  }
}
