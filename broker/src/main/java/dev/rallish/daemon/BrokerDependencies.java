package dev.rallish.daemon;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubConnector;
import java.util.List;
import java.util.Map;

/**
 * The broker's external dependencies. Tests pass in their own.
 *
 * @param runtimes agent runtimes besides the built-in ones and the home's plug-ins
 */
record BrokerDependencies(
    Environment environment, Clock clock, List<AgentRuntime> runtimes, GitHubConnector github) {
  static BrokerDependencies real(Map<String, String> variables) {
    return new BrokerDependencies(new Environment(variables), Clock.SYSTEM, List.of(), GitHub::new);
  }
}
