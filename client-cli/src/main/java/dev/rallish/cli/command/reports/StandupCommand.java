package dev.rallish.cli.command.reports;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.ui.ProjectReports;
import dev.rallish.contract.Standup;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "standup",
    description = "Summarize a day: done, under way, blocked, waiting for you, decisions and cost.",
    footer = "Example: rallish standup --day yesterday")
public final class StandupCommand extends RepoAction {
  @Option(
      names = "--day",
      paramLabel = "DAY",
      description = "today, yesterday or YYYY-MM-DD. Default: today.")
  String day = "today";

  @Option(names = "--all", description = "All projects, and not only this one.")
  boolean all;

  @Override
  protected int run(CommandContext context) throws IOException {
    Standup standup = context.broker().projects().standup(day, all ? null : folder(context));
    return printResult(context, standup, out -> ProjectReports.standup(out, standup, all));
  }
}
