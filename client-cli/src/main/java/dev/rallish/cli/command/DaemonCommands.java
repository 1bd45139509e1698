package dev.rallish.cli.command;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Mark;
import dev.rallish.daemon.Daemon;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "daemon",
    description = "Run the daemon in the foreground. Other commands start it automatically.",
    footer = "Example: rallish daemon status",
    subcommands = {
      DaemonCommands.Status.class,
      DaemonCommands.Stop.class,
      ServiceCommands.Install.class,
      ServiceCommands.Uninstall.class
    })
final class DaemonCommands extends Action {
  private static final DaemonStatus NOT_RUNNING = new DaemonStatus(false, null, null, null);

  record DaemonStatus(
      boolean running, @Nullable Long pid, @Nullable Integer port, @Nullable String version) {}

  @Override
  protected int run(CommandContext context) throws IOException {
    Invocation invocation = context.invocation();
    Daemon.serve(
        invocation.home(),
        invocation.environment(),
        stop ->
            List.of("TERM", "INT", "HUP")
                .forEach(signal -> invocation.signals().accept(signal, stop)),
        new ForwardedCommands(invocation));
    return ExitCodes.DONE;
  }

  @Command(
      name = "status",
      description = "Show whether the daemon is running. This never starts it.",
      footer = "Example: rallish daemon status --json")
  static final class Status extends Action {
    @Override
    protected int run(CommandContext context) throws IOException {
      DaemonStatus status =
          context
              .connector()
              .running()
              .map(BrokerClient::health)
              .map(health -> new DaemonStatus(true, health.pid(), health.port(), health.version()))
              .orElse(NOT_RUNNING);
      return printResult(
          context,
          status,
          out -> {
            if (status.running()) {
              out.say(
                  Mark.OK,
                  "The daemon is running: version "
                      + status.version()
                      + ", pid "
                      + status.pid()
                      + ", port "
                      + status.port()
                      + ".");
            } else {
              out.say(Mark.STEP, "The daemon is not running.");
            }
          });
    }
  }

  @Command(
      name = "stop",
      description = "Stop the daemon. Its agents stop too, and their sessions can be resumed.",
      footer = "Example: rallish daemon stop")
  static final class Stop extends Action {
    @Option(names = "--if-idle", description = "Exit with 4 instead, if agents are running.")
    boolean ifIdle;

    @Override
    protected int run(CommandContext context) throws IOException {
      boolean ran = context.connector().stop(ifIdle);
      return printResult(
          context,
          NOT_RUNNING,
          out -> out.say(Mark.OK, ran ? "The daemon has stopped." : "The daemon was not running."));
    }
  }
}
