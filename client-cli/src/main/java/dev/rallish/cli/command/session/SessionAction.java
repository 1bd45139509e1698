package dev.rallish.cli.command.session;

import dev.rallish.cli.command.common.Action;
import picocli.CommandLine.Parameters;

/** A command about one session. */
abstract class SessionAction extends Action {
  @Parameters(index = "0", paramLabel = "ID", description = "The session's id, or the start of it.")
  String id = "";
}
