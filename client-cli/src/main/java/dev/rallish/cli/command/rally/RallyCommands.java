package dev.rallish.cli.command.rally;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SessionReports;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TakeRequest;
import dev.rallish.engine.service.TextLimits;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "rally",
    description = "Pass a baton between live terminals.",
    synopsisSubcommandLabel = "COMMAND",
    footer =
        "Example: rallish rally new --participants server,returner --task \"Design the cache\"",
    subcommands = {
      RallyCommands.New.class,
      SeatCommands.Join.class,
      SeatCommands.Done.class,
      RallyCommands.Status.class,
      RallyCommands.Take.class,
      RallyCommands.End.class
    })
public final class RallyCommands {
  static final String ID = "The session's id, or the start of it.";

  @Command(
      name = "new",
      description = "Start a rally, and print its id. It has no budget unless you give one.",
      footer =
          "Example: rallish rally new --participants server,returner --task \"Design the cache\"")
  static final class New extends Action {
    @Option(
        names = "--participants",
        paramLabel = "A,B",
        description = "Two or more names. Default: server,returner.")
    String participants = "server,returner";

    @Option(
        names = "--task",
        paramLabel = "TEXT",
        description = "The task, or - to read it from stdin.")
    String task = "";

    @Option(
        names = "--first",
        paramLabel = "NAME",
        description = "Who starts with the baton. Default: the first name.")
    @Nullable String first;

    @Option(
        names = "--repo",
        paramLabel = "DIR",
        description = "A folder to checkpoint after each turn.")
    @Nullable String repo;

    @Option(names = "--worktree", description = "Work in a new git worktree of that folder.")
    boolean worktree;

    @Mixin BudgetFlags budget = new BudgetFlags();

    @Override
    protected int run(CommandContext context) throws IOException {
      List<String> names = Arrays.stream(participants.split(",", -1)).map(String::strip).toList();
      var request =
          StartRequest.builder()
              .participants(names)
              .task(context.text(task, TextLimits.MAX_TASK_CHARS))
              .repo(repo == null ? null : context.path(repo).toString())
              .first(first)
              .budget(budget.budget())
              .worktree(worktree)
              .build();
      SessionView session = context.brokerOfThisVersion().start(request);
      session.notices().forEach(notice -> context.ui().err().say(Mark.WARNING, notice));
      if (session.branch() != null) {
        context.ui().err().say(Mark.STEP, "Work in " + session.folder());
      }
      return printResult(context, session, out -> out.plain(session.id()));
    }
  }

  @Command(
      name = "status",
      description = "Show who holds the baton, for how long, and who is listening.",
      footer = "Example: rallish rally status --session-id ID")
  static final class Status extends Action {
    @Option(
        names = "--session-id",
        paramLabel = "ID",
        description = "Without it, the running sessions with a live seat are listed.")
    @Nullable String id;

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      if (id != null) {
        SessionView session = broker.session(id);
        return printResult(
            context,
            session,
            out -> SessionReports.details(out, session, broker.changesIfAny(session)));
      }
      List<SessionView> open = broker.openLiveSessions();
      if (open.isEmpty() && !json) {
        context.ui().err().hint("No rally is running. Start one: rallish rally new");
        return ExitCodes.DONE;
      }
      return printResult(context, open, out -> SessionReports.list(out, open, Instant.now()));
    }
  }

  @Command(
      name = "take",
      description = "Take the baton from a live seat that is stuck. The log records it.",
      footer =
          "Example: rallish rally take --session-id ID --to server --note \"Its terminal closed\"")
  static final class Take extends Action {
    @Option(names = "--session-id", paramLabel = "ID", required = true, description = ID)
    String id = "";

    @Option(
        names = {"--to", "--as"},
        paramLabel = "NAME",
        description = "Who gets it. Default: the next in order.")
    @Nullable String to;

    @Option(
        names = "--note",
        paramLabel = "TEXT",
        description = "The reason, which the other roles see, or - for stdin.")
    @Nullable String note;

    @Override
    protected int run(CommandContext context) throws IOException {
      var request =
          new TakeRequest(to, note == null ? null : context.text(note, TextLimits.MAX_NOTE_CHARS));
      SessionView session = context.broker().take(id, request);
      return printResult(
          context, session, out -> out.say(Mark.OK, session.holder() + " holds the baton now."));
    }
  }

  @Command(
      name = "end",
      description = "End a rally. Waiting participants are notified.",
      footer = "Example: rallish rally end --session-id ID")
  static final class End extends Action {
    @Option(names = "--session-id", paramLabel = "ID", required = true, description = ID)
    String id = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      SessionView session = broker.end(id);
      return printResult(
          context,
          session,
          out -> SessionReports.outcome(out, session, broker.changesIfAny(session)));
    }
  }
}
