package dev.rallish.cli.command.rally;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.mcp.RallyServer;
import dev.rallish.daemon.setup.Setup;
import java.io.IOException;
import picocli.CommandLine.Command;

@Command(
    name = "mcp",
    description =
        "Serve the rally and the board to an agent, as an MCP server on stdin and stdout.",
    footer = {
      "Example: rallish mcp",
      "An agent starts this itself. Register it with: rallish add mcp"
    })
public final class McpCommand extends Action {
  @Override
  protected int run(CommandContext context) throws IOException {
    try (Setup setup = context.setup()) {
      RallyServer.serve(context.invocation(), context.connector(), setup.config());
    }
    return ExitCodes.DONE;
  }
}
