package dev.rallish.cli.command.common;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of each command that has work verified. */
public final class TestFlag {
  @Option(
      names = "--test",
      paramLabel = "CMD",
      description = "The test command. Default: the preset's, or a guess.")
  public @Nullable String command;
}
