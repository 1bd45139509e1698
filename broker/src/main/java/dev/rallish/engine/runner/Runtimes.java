package dev.rallish.engine.runner;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Role;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The runtimes that the broker can start, and the agent spec that each gets for a role. */
public final class Runtimes {
  private final Map<String, AgentRuntime> byName = new LinkedHashMap<>();
  private final List<String> clis;
  private final ConfigFile config;

  /**
   * Lists the runtimes.
   *
   * @param clis the runtimes that {@code auto} may pick, in order of preference
   */
  public Runtimes(List<AgentRuntime> clis, List<AgentRuntime> others, ConfigFile config) {
    this.config = config;
    Stream.concat(clis.stream(), others.stream())
        .forEach(runtime -> byName.putIfAbsent(runtime.name(), runtime));
    this.clis = clis.stream().map(AgentRuntime::name).toList();
  }

  public List<String> names() {
    return Stream.concat(
            byName.keySet().stream(), config.lastValid().runtimes().keySet().stream().sorted())
        .toList();
  }

  public List<String> clis() {
    return clis;
  }

  public AgentRuntime get(String name) {
    Config.CustomRuntime customRuntime =
        byName.containsKey(name) ? null : config.lastValid().runtimes().get(name);
    AgentRuntime runtime =
        customRuntime == null
            ? byName.get(name)
            : new NamedRuntime(name, get(customRuntime.runtime()), customRuntime);
    if (runtime == null) {
      throw Refusal.invalid(
          "unknown runtime \"" + Clip.line(name, 60) + "\"",
          Words.didYouMean(name, names()) + "It can be " + Words.list(names(), "or") + ".");
    }
    return runtime;
  }

  public List<String> placeholders() {
    return byName.values().stream().flatMap(runtime -> runtime.placeholders().stream()).toList();
  }

  /** The spec of a new conversation for this role, with {@code env} added to its allowlist. */
  public AgentSpec spec(Role role, Path folder, Environment environment, List<String> env) {
    List<String> names = Stream.concat(env.stream(), role.env().stream()).toList();
    Role.Reach reach = role.reach();
    var access =
        new Access(
            switch (reach.permissions()) {
              case READ -> Access.Level.READ;
              case EDIT -> Access.Level.EDIT;
              case FULL -> Access.Level.FULL;
            },
            reach.network(),
            reach.folders().stream().map(each -> environment.resolve(folder, each)).toList(),
            new ToolPolicy(
                reach.tools().allow(), reach.tools().deny(), reach.tools().requireApproval()));
    return new AgentSpec(
        folder,
        environment.forAgent(get(role.engine().runtime()), names),
        access,
        role.engine().model(),
        null,
        role.args(),
        role.command(),
        null,
        role.url() == null
            ? null
            : new AgentSpec.Remote(
                role.url(), role.env().isEmpty() ? null : role.env().getFirst()));
  }
}
