package dev.rallish.engine.runner;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.platform.config.Config;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A runtime that the config defines: a base runtime with its command and other settings filled in.
 */
record NamedRuntime(String name, AgentRuntime base, Config.CustomRuntime settings)
    implements AgentRuntime {
  private AgentSpec filled(AgentSpec spec) {
    return new AgentSpec(
        spec.folder(),
        spec.environment(),
        spec.access(),
        spec.model() == null ? settings.model() : spec.model(),
        spec.conversation(),
        Stream.concat(settings.args().stream(), spec.args().stream()).toList(),
        settings.command(),
        spec.maxCostUsd(),
        spec.remote());
  }

  @Override
  public Agent open(AgentSpec spec) {
    return base.open(filled(spec));
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    return base.obstacle(filled(spec));
  }

  @Override
  public Map<String, String> ownVariables(Map<String, String> environment) {
    var own = new HashMap<>(environment);
    own.keySet().retainAll(settings.env());
    own.putAll(base.ownVariables(environment));
    return own;
  }

  @Override
  public List<String> notices(AgentSpec spec) {
    return base.notices(filled(spec));
  }

  @Override
  public Costs costs() {
    return base.costs();
  }

  @Override
  public boolean enforces(ToolPolicy policy) {
    return base.enforces(policy);
  }

  @Override
  public boolean streams() {
    return base.streams();
  }

  @Override
  public boolean onSubscription(AgentSpec spec) {
    return base.onSubscription(filled(spec));
  }
}
