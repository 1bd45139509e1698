package dev.rallish.cli.command.common;

import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that choose the agents for a preset's roles, and the environment variables they get.
 */
public final class AgentFlags {
  @Option(
      names = "--role",
      paramLabel = "ID=RUNTIME[:MODEL]",
      description = "Use another runtime or model in a role.")
  List<String> roles = new ArrayList<>();

  @Option(
      names = "--env",
      paramLabel = "NAME",
      description = "Pass this variable on to the agents and the tests.")
  List<String> env = new ArrayList<>();

  public StartRequest.Local local(Invocation invocation, @Nullable String test) {
    if (env.stream().anyMatch(name -> name.contains("="))) {
      throw Refusal.invalid(
          "--env takes the name of a variable, not its value",
          "Set it in your shell, as in NAME=value rallish squash --env NAME ...");
    }
    return new StartRequest.Local(
        invocation.cwd().toString(),
        invocation.environment(),
        env,
        test,
        roles.stream().map(AgentFlags::override).toList());
  }

  private static StartRequest.RoleOverride override(String typed) {
    String[] parts = typed.split("=", 2);
    if (parts.length < 2 || parts[1].isBlank()) {
      throw Refusal.invalid(
          "--role is \"" + Clip.line(typed, 60) + "\"",
          "Write it as ID=RUNTIME or ID=RUNTIME:MODEL, such as reviewer=codex.");
    }
    Engine engine = Engine.parse(parts[1]);
    return new StartRequest.RoleOverride(parts[0], engine.runtime(), engine.model(), null);
  }
}
