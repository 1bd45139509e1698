package dev.rallish.cli.command.dispatch;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.ProjectReports;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.ScheduleView;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "schedule",
    description = "Have the daemon start a preset, or a member's heartbeat, on a schedule.",
    footer = "Example: rallish schedule list",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      ScheduleCommands.Add.class,
      ScheduleCommands.ListAll.class,
      ScheduleCommands.Run.class,
      ScheduleCommands.Remove.class
    })
public final class ScheduleCommands {
  @Command(
      name = "add",
      description = "Add a schedule, or replace the one of that name.",
      footer =
          "Example: rallish schedule add lint --cron @daily --task \"Fix the lint warnings\" --worktree")
  static final class Add extends RepoAction {
    @Parameters(paramLabel = "NAME", description = "The schedule's name.")
    String name = "";

    @Option(
        names = "--cron",
        required = true,
        paramLabel = "WHEN",
        description = "Minute, hour, day, month and weekday, as in \"0 9 * * 1-5\".")
    String cron = "";

    @Option(names = "--task", paramLabel = "TEXT", description = "What the agents should do.")
    @Nullable String task;

    @Option(
        names = "--member",
        paramLabel = "NAME",
        description = "Who does it. With no task, it is their heartbeat.")
    @Nullable String member;

    @Option(
        names = "--preset",
        paramLabel = "P",
        completionCandidates = CompletionCandidates.BuiltIns.class,
        description = "Default: pair-review, or assistant for a heartbeat.")
    @Nullable String preset;

    @Option(names = "--worktree", description = "Work in a new git worktree each time.")
    boolean worktree;

    @Mixin BudgetFlags budget = new BudgetFlags();

    @Override
    protected int run(CommandContext context) throws IOException {
      String named =
          preset != null && Files.isRegularFile(context.path(preset)) && preset.matches(".*[/.].*")
              ? context.path(preset).toString()
              : preset;
      ScheduleView added =
          context
              .brokerOfThisVersion()
              .projects()
              .schedule(
                  new ScheduleRequest(
                      name,
                      cron,
                      folder(context).toString(),
                      named,
                      task,
                      member,
                      worktree,
                      budget.budget()));
      return printResult(
          context,
          added,
          out -> {
            out.say(Mark.OK, name + " is next due on " + ProjectReports.next(added) + ".");
            out.hint(
                "The daemon must be running then. To start it at login: rallish daemon install");
          });
    }
  }

  @Command(
      name = "list",
      description = "List the schedules of all repositories.",
      footer = "Example: rallish schedule list")
  static final class ListAll extends Action {
    @Override
    protected int run(CommandContext context) throws IOException {
      List<ScheduleView> all = context.broker().projects().schedules();
      if (all.isEmpty() && !json) {
        context.ui().err().hint("There is no schedule. See: rallish schedule add --help");
        return ExitCodes.DONE;
      }
      return printResult(context, all, out -> ProjectReports.schedules(out, all));
    }
  }

  @Command(
      name = "run",
      description = "Start a schedule's session now, and follow it.",
      footer = "Example: rallish schedule run lint")
  static final class Run extends Action {
    @Parameters(paramLabel = "NAME", description = "The schedule.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.brokerOfThisVersion();
      return new SessionFollower(context, broker, json)
          .startAndFollow(() -> broker.projects().runSchedule(name), Instant.MIN, false);
    }
  }

  @Command(
      name = "remove",
      description = "Remove a schedule. A session that it started keeps running.",
      footer = "Example: rallish schedule remove lint")
  static final class Remove extends Action {
    @Parameters(paramLabel = "NAME", description = "The schedule.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      return printResult(
          context,
          context.broker().projects().unschedule(name),
          out -> out.say(Mark.OK, "Removed the schedule " + name + "."));
    }
  }
}
