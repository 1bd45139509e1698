package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TeamStorageReports;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.storage.SharedTeamRegistry;
import dev.rallish.repo.team.storage.SharedTeams;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "shared",
    description = "Manage the teams in RALLISH_HOME, which are found by a repository's URL.",
    footer = "Example: rallish team shared status",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      TeamSharedCommands.Status.class,
      TeamSharedCommands.AddUrl.class,
      TeamSharedCommands.ListAll.class,
      TeamSharedCommands.Check.class
    })
final class TeamSharedCommands {
  @Command(
      name = "status",
      description = "Say where this repository's team lives.",
      footer = "Example: rallish team shared status")
  static final class Status extends TeamAction {
    @Override
    protected int run(CommandContext context) {
      SharedTeams.Status status = new SharedTeams(places(context)).status(folder(context));
      return printResult(context, status, out -> TeamStorageReports.status(out, status));
    }
  }

  @Command(
      name = "add-url",
      description = "Link another URL, such as a fork's, to a shared team.",
      footer = "Example: rallish team shared add-url git@github.com:mina/web.git")
  static final class AddUrl extends TeamAction {
    @Parameters(paramLabel = "URL", description = "In any form that git accepts.")
    String url = "";

    @Option(
        names = "--team",
        paramLabel = "NAME",
        description = "The shared team. Default: this repository's.")
    @Nullable String team;

    @Override
    protected int run(CommandContext context) throws IOException {
      SharedTeamRegistry.SharedTeam added =
          new SharedTeams(places(context)).addUrl(folder(context), url, team);
      return printResult(
          context,
          added,
          out ->
              out.say(
                  Mark.OK,
                  "The team " + added.name() + " is found by " + Words.list(added.urls(), "and")));
    }
  }

  @Command(
      name = "list",
      description = "List the shared teams and their URLs.",
      footer = "Example: rallish team shared list")
  static final class ListAll extends Action {
    @Override
    protected int run(CommandContext context) {
      List<SharedTeamRegistry.SharedTeam> teams = TeamAction.places(context).registry().teams();
      return printResult(context, teams, out -> TeamStorageReports.teams(out, teams));
    }
  }

  @Command(
      name = "doctor",
      description = "Check the registry and its teams. It changes nothing.",
      footer = "Example: rallish team shared doctor")
  static final class Check extends TeamAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      List<SharedTeams.Problem> troubles = new SharedTeams(places(context)).doctor(folder(context));
      printResult(context, troubles, out -> TeamStorageReports.problems(out, troubles));
      return troubles.isEmpty() ? ExitCodes.DONE : ExitCodes.FAILED;
    }
  }
}
