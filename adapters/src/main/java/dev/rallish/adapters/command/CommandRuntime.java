package dev.rallish.adapters.command;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import java.util.Optional;

/** A program that the preset names. */
public final class CommandRuntime implements AgentRuntime {
  private final Launcher launcher;

  public CommandRuntime(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public String name() {
    return "command";
  }

  @Override
  public Agent open(AgentSpec spec) {
    return new CommandAgent(launcher, spec);
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    if (spec.command().isEmpty()) {
      return Optional.of(
          new Obstacle(
              "no command is given",
              "Give the role a command in its preset, such as command: [./agent.sh]"));
    }
    String program = spec.command().getFirst();
    return Executables.find(program, spec.environment(), spec.folder()).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Obstacle(
                program + " is not found, or is not executable",
                "Name a program on PATH, or a path from " + spec.folder() + "."));
  }
}
