package dev.rallish.cli.command.common;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The --test flag, for commands that test the agents' work. */
public final class TestFlag {
  @Option(
      names = "--test",
      paramLabel = "CMD",
      description = "The test command. Default: the preset's, or one detected in the repository.")
  public @Nullable String command;
}
