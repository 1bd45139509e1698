package dev.rallish.cli.command;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.platform.home.Version;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "version",
    description = "Print the version.",
    footer = "Example: rallish version --json")
final class VersionCommand extends Action {

  @Override
  protected int run(CommandContext context) {
    return printResult(context, Map.of("version", Version.current()), out -> out.plain(line()));
  }

  static String line() {
    return "rallish " + Version.current();
  }
}
