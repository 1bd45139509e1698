package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions}: a preset, or the participants of a rally.
 *
 * @param local the parts that only a client on the socket may send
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
   * The parts that contain an environment or a command.
   *
   * @param cwd the folder that a preset's relative path is resolved against
   * @param environment the client's whole environment; the daemon keeps the variables on the
   *     allowlist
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

    public Local withEnvironment(@Nullable Map<String, String> other) {
      return new Local(cwd, other, env, test, roles, team);
    }

    public Local withTest(@Nullable String other) {
      return new Local(cwd, environment, env, other, roles, team);
    }

    public static final Local NONE = new Local(null, null, null, null, null);
  }

  /** Uses a different runtime for one of the preset's roles. */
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

  public static Builder builder() {
    return new Builder();
  }

  /** A builder that starts with this request's values. */
  public Builder toBuilder() {
    return builder()
        .preset(preset)
        .participants(participants)
        .task(task)
        .repo(repo)
        .first(first)
        .budget(budget)
        .worktree(worktree)
        .local(local);
  }

  /** Builds a request by the names of its parts. A part that is not set is null. */
  public static final class Builder {
    private @Nullable String preset;
    private @Nullable List<String> participants;
    private @Nullable String task;
    private @Nullable String repo;
    private @Nullable String first;
    private @Nullable Budget budget;
    private @Nullable Boolean worktree;
    private @Nullable Local local;

    private Builder() {}

    public Builder preset(@Nullable String value) {
      preset = value;
      return this;
    }

    public Builder participants(@Nullable List<String> value) {
      participants = value;
      return this;
    }

    public Builder task(@Nullable String value) {
      task = value;
      return this;
    }

    public Builder repo(@Nullable String value) {
      repo = value;
      return this;
    }

    public Builder first(@Nullable String value) {
      first = value;
      return this;
    }

    public Builder budget(@Nullable Budget value) {
      budget = value;
      return this;
    }

    public Builder worktree(@Nullable Boolean value) {
      worktree = value;
      return this;
    }

    public Builder local(@Nullable Local value) {
      local = value;
      return this;
    }

    public StartRequest build() {
      return new StartRequest(preset, participants, task, repo, first, budget, worktree, local);
    }
  }
}
