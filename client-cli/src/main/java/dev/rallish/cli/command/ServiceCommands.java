package dev.rallish.cli.command;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.daemon.setup.LoginService;
import dev.rallish.daemon.setup.LoginService.Outcome;
import dev.rallish.daemon.setup.LoginService.State;
import dev.rallish.daemon.setup.SetupUser;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The daemon as a service of systemd or launchd. */
final class ServiceCommands {
  private ServiceCommands() {}

  abstract static class ServiceAction extends Action {
    @Option(
        names = "--force",
        description = "Continue even if you edited the file. Keeps a backup.")
    boolean force;

    abstract Outcome change(LoginService service) throws IOException;

    @Override
    protected final int run(CommandContext context) throws IOException {
      Invocation invocation = context.invocation();
      var user =
          new SetupUser(
              invocation.environment(), invocation.home(), invocation.program().launcher());
      Outcome outcome = change(new LoginService(user, System.getProperty("os.name")));
      printResult(
          context,
          outcome,
          out -> printOutcome(out, user.displayPath(Path.of(outcome.path())), outcome));
      return outcome.state() == State.EDITED ? ExitCodes.INCOMPLETE : ExitCodes.DONE;
    }

    private static void printOutcome(Printer out, String file, Outcome outcome) {
      out.say(
          outcome.state() == State.EDITED ? Mark.WARNING : Mark.OK,
          switch (outcome.state()) {
            case ADDED -> "Added " + file + ".";
            case UPDATED -> "Updated " + file + ".";
            case PRESENT -> "Up to date: " + file + ".";
            case EDITED -> "Kept " + file + ": it has your edits.";
            case REMOVED -> "Removed " + file + ".";
            case ABSENT -> "There is no " + file + ".";
          });
      switch (outcome.state()) {
        case ADDED, UPDATED, PRESENT -> {
          out.hint("If a daemon is already running, stop it first: rallish daemon stop");
          out.say(Mark.NEXT, "To start it now and at each login: " + outcome.next());
        }
        case REMOVED -> out.say(Mark.NEXT, "If the service still runs: " + outcome.next());
        case EDITED -> out.hint("To continue and keep a backup, add --force.");
        case ABSENT -> {}
      }
    }
  }

  @Command(
      name = "install",
      description = "Write a systemd user unit or a launchd file that starts the daemon at login.",
      footer = "Example: rallish daemon install")
  static final class Install extends ServiceAction {
    @Override
    Outcome change(LoginService service) throws IOException {
      return service.install(force);
    }
  }

  @Command(
      name = "uninstall",
      description = "Remove the file that `daemon install` wrote.",
      footer = "Example: rallish daemon uninstall")
  static final class Uninstall extends ServiceAction {
    @Override
    Outcome change(LoginService service) throws IOException {
      return service.uninstall(force);
    }
  }
}
