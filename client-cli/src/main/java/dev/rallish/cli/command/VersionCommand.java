package dev.rallish.cli.command;

import dev.rallish.home.Version;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "version",
    description = "Print the version.",
    footer = "Example: rallish version --json")
final class VersionCommand extends Action {

  @Override
  int run(Context context) {
    return answer(context, Map.of("version", Version.current()), out -> out.plain(line()));
  }

  static String line() {
    return "rallish " + Version.current();
  }
}
