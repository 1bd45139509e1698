package dev.rallish.cli.command.session;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.EventFormatter;
import dev.rallish.engine.store.LogEntry;
import java.io.IOException;
import java.io.PrintStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "log",
    description = "Show what happened in a session.",
    footer = "Example: rallish session log ID --follow")
final class SessionLogCommand extends SessionAction {
  @Option(
      names = {"-f", "--follow"},
      description = "Keep printing until the session stops.")
  boolean follow;

  @Option(names = "--full", description = "Include every prompt, answer and test output.")
  boolean full;

  @Override
  protected int run(CommandContext context) throws IOException {
    BrokerClient broker = context.broker();
    String whole = broker.session(id).id();
    PrintStream out = context.invocation().streams().out();
    EventFormatter formatter = EventFormatter.ofLog(context.ui().out(), full);
    broker.events(
        whole,
        "0",
        follow,
        event -> {
          if (event.id() != null && json) {
            out.print((event.id().equals("1") ? "[" : ",\n") + event.data());
          } else if (event.id() != null) {
            LogEntry.parseIfKnown(event.data()).ifPresent(entry -> formatter.print(entry.event()));
          }
          // A reader such as head may have closed the pipe.
          return !out.checkError();
        });
    if (json) {
      out.println("]");
    }
    return ExitCodes.DONE;
  }
}
