package dev.rallish.adapters.a2a;

import static java.util.Objects.requireNonNull;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import java.util.Optional;

/** A remote agent that speaks A2A. */
public final class A2aRuntime implements AgentRuntime {
  @Override
  public String name() {
    return "a2a";
  }

  @Override
  public Agent open(AgentSpec spec) {
    AgentSpec.Remote remote = requireNonNull(spec.remote());
    String variable = remote.credentialVariable();
    return new A2aAgent(
        new Peer(
            Card.address(remote.url()).orElseThrow(),
            variable == null ? null : spec.environment().get(variable)),
        spec);
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    AgentSpec.Remote remote = spec.remote();
    if (remote == null || Card.address(remote.url()).isEmpty()) {
      return Optional.of(
          new Obstacle(
              "it has no url",
              "Give the role the peer's address in its preset, such as url: http://127.0.0.1:9000"));
    }
    String variable = remote.credentialVariable();
    return variable != null && spec.environment().getOrDefault(variable, "").isBlank()
        ? Optional.of(
            new Obstacle(
                variable + " is not set", "Set it to the credential of " + remote.url() + "."))
        : Optional.empty();
  }
}
