package dev.rallish.session;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that is fixed when a session starts. It is written to the log, so a session does not change
 * when its preset does.
 *
 * @param preset null for a rally
 * @param place null for a session without a folder
 * @param env names that the user added to the environment's allowlist
 * @param clientEnvironment whether its environment is a client's, which a restart forgets
 * @param queues whether it counts against the cap on running sessions
 * @param labels by which whoever started it finds it again
 */
public record Plan(
    String id,
    @Nullable String preset,
    String task,
    List<Role> roles,
    String first,
    Rules rules,
    @Nullable Place place,
    List<String> env,
    boolean clientEnvironment,
    List<String> notices,
    boolean queues,
    Map<String, String> labels,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Passage> context) {
  public Plan {
    context = requireNonNullElse(context, List.of());
    if (roles.stream().noneMatch(role -> role.id().equals(first))) {
      throw new IllegalArgumentException("The first holder, " + first + ", is not a role");
    }
  }

  public Role role(String roleId) {
    return roles.get(roleIds().indexOf(roleId));
  }

  public List<String> roleIds() {
    return roles.stream().map(Role::id).toList();
  }

  public boolean edits() {
    return roles.stream().anyMatch(Role::edits);
  }

  /** Whether every seat is live. */
  public boolean rally() {
    return roles.stream().allMatch(Role::live);
  }

  /** Whether the role's verdicts count: a reviewer's do, and everybody's where there is none. */
  public boolean mayReview(String roleId) {
    return role(roleId).reviews() || roles.stream().noneMatch(Role::reviews);
  }

  /** Whether the broker starts processes for it, and so needs an environment. */
  public boolean spawns() {
    return !rally() || rules.testCommand() != null;
  }

  /** Who follows {@code holder}. A hand-off to nobody goes round like none. */
  public String after(String holder, @Nullable String handoffTo) {
    List<String> ids = roleIds();
    if (rules.routing() == Routing.HANDOFF_THEN_ROUND_ROBIN
        && handoffTo != null
        && ids.contains(handoffTo)) {
      return handoffTo;
    }
    return ids.get((ids.indexOf(holder) + 1) % ids.size());
  }
}
