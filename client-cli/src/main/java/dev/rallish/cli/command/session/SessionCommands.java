package dev.rallish.cli.command.session;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SessionReports;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "session",
    description = "Look at, steer, resume and undo sessions.",
    footer = "Example: rallish session list",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      SessionCommands.ListAll.class,
      SessionCommands.Show.class,
      SessionLogCommand.class,
      SessionCommands.Wait.class,
      SessionCommands.Say.class,
      ApprovalCommands.Approve.class,
      ApprovalCommands.Deny.class,
      SessionCommands.Interrupt.class,
      SessionCommands.Resume.class,
      SessionCommands.Cancel.class,
      CheckpointCommands.Diff.class,
      CheckpointCommands.Rewind.class,
      CheckpointCommands.Fork.class,
      SessionCommands.Prune.class
    })
public final class SessionCommands {

  @Command(
      name = "list",
      description = "List the sessions, newest first.",
      footer = "Example: rallish session list")
  static final class ListAll extends Action {
    private static final int LATEST = 30;

    @Option(
        names = "--all",
        description =
            "List every session, and not only the running ones and the "
                + LATEST
                + " that stopped last. --json does so too.")
    boolean all;

    @Override
    protected int run(CommandContext context) throws IOException {
      List<SessionView> sessions =
          all || json ? context.broker().sessions() : context.broker().sessions(LATEST);
      if (!all
          && !json
          && sessions.stream().filter(session -> session.state() != State.RUNNING).count()
              == LATEST) {
        context.ui().err().hint("These are the latest. See them all: rallish session list --all");
      }
      if (sessions.isEmpty() && !json) {
        context.ui().err().hint("There are no sessions yet. Try: rallish demo");
        return ExitCodes.DONE;
      }
      return printResult(
          context, sessions, out -> SessionReports.list(out, sessions, Instant.now()));
    }
  }

  @Command(
      name = "show",
      description = "Show a session's state.",
      footer = "Example: rallish session show ID")
  static final class Show extends SessionAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      SessionView session = broker.session(id);
      return printResult(
          context,
          session,
          out -> SessionReports.details(out, session, broker.changesIfAny(session)));
    }
  }

  @Command(
      name = "wait",
      description =
          "Watch a session until it stops, and exit with its exit code. Ctrl-C leaves it running.",
      footer = "Example: rallish session wait ID")
  static final class Wait extends SessionAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      return new SessionFollower(context, context.broker(), json).watch(id);
    }
  }

  @Command(
      name = "say",
      description = "Send a remark to the agents for their next turns.",
      footer = "Example: rallish session say ID \"Leave the public API as it is\"")
  static final class Say extends SessionAction {
    @Parameters(
        index = "1",
        paramLabel = "TEXT",
        description = "The remark, or - to read it from stdin.")
    String text = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      SessionView session = context.broker().say(id, context.text(text, TextLimits.MAX_NOTE_CHARS));
      return printResult(
          context, session, out -> out.say(Mark.OK, "Each role will see it on its next turn."));
    }
  }

  @Command(
      name = "interrupt",
      description = "Stop a session's agents, as Ctrl-C does. It can be resumed.",
      footer = "Example: rallish session interrupt ID")
  static final class Interrupt extends SessionAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      SessionView session = broker.interrupt(id);
      return printResult(
          context,
          session,
          out -> SessionReports.outcome(out, session, broker.changesIfAny(session)));
    }
  }

  @Command(
      name = "cancel",
      description = "Stop a session permanently. Its edits stay.",
      footer = "Example: rallish session cancel ID")
  static final class Cancel extends SessionAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      SessionView session = broker.cancel(id);
      return printResult(
          context,
          session,
          out -> SessionReports.outcome(out, session, broker.changesIfAny(session)));
    }
  }

  @Command(
      name = "resume",
      description = "Resume a stopped session. The budget flags set new totals.",
      footer = "Example: rallish session resume ID --max-turns 40")
  static final class Resume extends SessionAction {
    @Mixin BudgetFlags budget = new BudgetFlags();

    @Option(
        names = "--note",
        paramLabel = "TEXT",
        description = "An answer or a remark for the next turn.")
    @Nullable String note;

    @Option(names = "--detach", description = "Print the session's id and return.")
    boolean detach;

    @Override
    protected int run(CommandContext context) throws IOException {
      var request = new ResumeRequest(budget.budget(), note, context.invocation().environment());
      BrokerClient broker = context.brokerOfThisVersion();
      return new SessionFollower(context, broker, json)
          .startAndFollow(() -> broker.resume(id, request), broker.session(id).updatedAt(), detach);
    }
  }

  @Command(
      name = "prune",
      description = "Delete old sessions' logs and checkpoints. Worktrees and your files stay.",
      footer = "Example: rallish session prune --older-than-days 7")
  static final class Prune extends Action {
    @Option(
        names = "--older-than-days",
        paramLabel = "N",
        description = "Only sessions that stopped at least this many days ago. Default: 30.")
    int days = 30;

    @Option(names = "--resumable", description = "Also sessions that could be resumed.")
    boolean resumable;

    @Option(names = "--dry-run", description = "Only list them.")
    boolean dryRun;

    @Option(
        names = {"-y", "--yes"},
        description = "Do not ask.")
    boolean yes;

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      List<SessionView> due = broker.prune(new PruneRequest(days, resumable, true));
      if (due.isEmpty()) {
        return printResult(
            context,
            due,
            out ->
                out.say(
                    Mark.OK,
                    "No finished session is older than " + Words.count(days, "day") + "."));
      }
      if (dryRun) {
        return printResult(context, due, out -> SessionReports.list(out, due, Instant.now()));
      }
      if (!yes
          && !context
              .ui()
              .confirm(
                  "Delete " + Words.count(due.size(), "session") + " with their checkpoints?")) {
        return ExitCodes.INCOMPLETE;
      }
      List<SessionView> deleted = broker.prune(new PruneRequest(days, resumable, false));
      return printResult(
          context,
          deleted,
          out -> out.say(Mark.OK, "Deleted " + Words.count(deleted.size(), "session") + "."));
    }
  }
}
