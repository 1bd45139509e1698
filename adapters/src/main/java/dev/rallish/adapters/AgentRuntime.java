package dev.rallish.adapters;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A kind of agent, such as {@code claude}: what it needs, and how to seat one. */
public interface AgentRuntime {

  /** The word that a preset uses. */
  String name();

  /** Seats an agent. No process starts before its first turn. */
  Agent open(AgentSpec spec);

  /** Why an agent could not start as specified, if that can be told without starting it. */
  default Optional<Obstacle> obstacle(AgentSpec spec) {
    return Optional.empty();
  }

  /** The entries of a user's environment that this runtime reads, such as its keys. */
  default Map<String, String> ownVariables(Map<String, String> environment) {
    return Map.of();
  }

  /** What a user should hear before the first turn, such as who will be billed. */
  default List<String> notices(AgentSpec spec) {
    return List.of();
  }

  /** Names in the work folder under which the runtime's sandbox leaves empty files. */
  default List<String> placeholders() {
    return List.of();
  }

  /** Whether the agent has a login or a key, as far as that can be told without calling a model. */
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

  /** Whether its agents can be held to this policy, which has at least one rule. */
  default boolean enforces(ToolPolicy policy) {
    return false;
  }

  /** Whether its agents tell what they do as they work, so that a long silence is a fault. */
  default boolean streams() {
    return false;
  }

  /** Whether it seems to run on a flat rate, so that its cost is notional. */
  default boolean onSubscription(AgentSpec spec) {
    return false;
  }

  default Costs costs() {
    return Costs.MAY_BE_REPORTED;
  }

  /** What a runtime's agents know of their cost. */
  enum Costs {
    NOT_REPORTED,
    MAY_BE_REPORTED,
    /**
     * Reported when a turn ends. Until then the agent holds itself to {@link AgentSpec#maxCostUsd}.
     */
    SELF_CAPPED
  }

  /** Something that keeps an agent from starting, and what to do about it. */
  record Obstacle(String problem, String fix) {}
}
