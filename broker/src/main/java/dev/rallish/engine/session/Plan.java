package dev.rallish.engine.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Everything that is fixed when a session starts. It is written to the log, so a session does not
 * change when its preset does.
 *
 * @param preset null for a rally
 * @param place null for a session without a folder
 * @param env names that the user added to the environment's allowlist
 * @param clientEnvironment whether its environment is a client's, which is lost at a restart
 * @param queues whether it counts against the cap on running sessions
 * @param labels labels that the caller uses to find the session again
 * @param team the folder of the team that remembers its decisions
 */
public record Plan(
    String id,
    @Nullable String preset,
    String task,
    List<Role> roles,
    String first,
    Rules rules,
    @Nullable WorkLocation place,
    List<String> env,
    boolean clientEnvironment,
    List<String> notices,
    boolean queues,
    Map<String, String> labels,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<PromptSection> context,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String team) {
  public Plan {
    context = requireNonNullElse(context, List.of());
    if (roles.stream().noneMatch(role -> role.id().equals(first))) {
      throw new IllegalArgumentException("The first holder, " + first + ", is not a role");
    }
  }

  Plan withMore(List<PromptSection> more) {
    List<PromptSection> all = Stream.concat(context.stream(), more.stream()).toList();
    return new Plan(
        id,
        preset,
        task,
        roles,
        first,
        rules,
        place,
        env,
        clientEnvironment,
        notices,
        queues,
        labels,
        all,
        team);
  }

  public Role role(String roleId) {
    return roles.get(roleIds().indexOf(roleId));
  }

  public List<String> roleIds() {
    return roles.stream().map(Role::id).toList();
  }

  /** The roles that take turns, without standbys and specialists. */
  public List<String> regulars() {
    return roles.stream().filter(Role::regular).map(Role::id).toList();
  }

  /** The specialists and advisers that a role may ask. */
  public List<Role> specialistsOf(String roleId) {
    return roles.stream()
        .filter(role -> role.post() != null && role.specialist())
        .filter(
            role -> requireNonNullElse(requireNonNull(role.post()).under(), roleId).equals(roleId))
        .toList();
  }

  public boolean edits() {
    return roles.stream().anyMatch(Role::edits);
  }

  /** Whether every regular seat is live. */
  public boolean rally() {
    return roles.stream().allMatch(role -> role.live() || !role.regular());
  }

  /**
   * Whether the role's verdicts count. A reviewer's do. If there is no reviewer, every role's do.
   */
  public boolean mayReview(String roleId) {
    return role(roleId).reviews() || roles.stream().noneMatch(Role::reviews);
  }

  /** Whether the broker starts processes for it, and so needs an environment. */
  public boolean spawns() {
    return !roles.stream().allMatch(Role::live) || rules.testCommand() != null;
  }

  /** The regular role whose turns this role takes: itself, unless it is a standby. */
  String slotOf(Role role) {
    TeamPosition position = role.post();
    return position != null && position.duty() == TeamPosition.Duty.STANDBY
        ? requireNonNull(position.under())
        : role.id();
  }

  /** The regular role that follows {@code holder}. A hand-off to an unknown role is ignored. */
  String after(String holder, @Nullable String handoffTo) {
    String slot = slotOf(role(holder));
    List<String> ids =
        regulars().stream().filter(id -> id.equals(slot) || !id.equals(rules.opener())).toList();
    return Optional.ofNullable(handoffTo)
        .filter(_ -> rules.routing() == Routing.HANDOFF_THEN_ROUND_ROBIN)
        .flatMap(this::named)
        .map(this::slotOf)
        .orElseGet(() -> ids.get((ids.indexOf(slot) + 1) % ids.size()));
  }

  /** The role with this id, or else the role of the member with this name. */
  Optional<Role> named(String name) {
    return Stream.concat(
            roles.stream().filter(role -> role.id().equals(name)),
            roles.stream()
                .filter(role -> role.post() != null && role.displayName().equalsIgnoreCase(name)))
        .filter(role -> !role.specialist())
        .findFirst();
  }
}
