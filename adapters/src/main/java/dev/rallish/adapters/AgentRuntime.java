package dev.rallish.adapters;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A kind of agent, such as {@code claude}: what it needs, and how to create one. */
public interface AgentRuntime {

  /** The runtime's name in presets. */
  String name();

  /** Creates an agent. No process starts before its first turn. */
  Agent open(AgentSpec spec);

  /** Why an agent could not start as specified, if that is known without starting it. */
  default Optional<Obstacle> obstacle(AgentSpec spec) {
    return Optional.empty();
  }

  /** The entries of a user's environment that this runtime reads, such as its keys. */
  default Map<String, String> ownVariables(Map<String, String> environment) {
    return Map.of();
  }

  /** What the user should be told before the first turn, such as who will be billed. */
  default List<String> notices(AgentSpec spec) {
    return List.of();
  }

  /** Names in the work folder under which the runtime's sandbox leaves empty files. */
  default List<String> placeholders() {
    return List.of();
  }

  /** Whether the agent has a login or a key, as far as that is known without calling a model. */
  default SignIn signIn(AgentSpec spec) {
    return new SignIn.Unknown();
  }

  /** What is known of an agent's login. A key that is present may still be wrong. */
  sealed interface SignIn {
    record Present(String how) implements SignIn {}

    record Absent(String fix) implements SignIn {}

    record Unknown() implements SignIn {}
  }

  /** The program that it starts, for a runtime that is a CLI. */
  default String program() {
    return name();
  }

  /** Whether the runtime can enforce this policy, which has at least one rule. */
  default boolean enforces(ToolPolicy policy) {
    return false;
  }

  /** Whether its agents report progress while they work, so that a long silence means a problem. */
  default boolean streams() {
    return false;
  }

  /** Whether it seems to run on a flat rate, so that its cost is not actually billed. */
  default boolean onSubscription(AgentSpec spec) {
    return false;
  }

  default Costs costs() {
    return Costs.MAY_BE_REPORTED;
  }

  /** Whether and when a runtime's agents report their cost. */
  enum Costs {
    NOT_REPORTED,
    MAY_BE_REPORTED,
    /**
     * Reported when a turn ends. Until then the agent itself enforces {@link AgentSpec#maxCostUsd}.
     */
    SELF_CAPPED
  }

  /** Something that keeps an agent from starting, and what to do about it. */
  record Obstacle(String problem, String fix) {}
}
