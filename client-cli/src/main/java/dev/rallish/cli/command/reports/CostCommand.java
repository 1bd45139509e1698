package dev.rallish.cli.command.reports;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.CostOutput;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "cost",
    description = "Show where the tokens and the money went, across all sessions.",
    footer = "Example: rallish cost --today --by model")
public final class CostCommand extends Action {
  @Option(
      names = "--by",
      paramLabel = "KEY",
      description = "role, model, day, project, layer, runtime, session or task. Default: day.")
  CostReport.By by = CostReport.By.DAY;

  @Option(names = "--today", description = "Only today.")
  boolean today;

  @Option(
      names = "--project",
      paramLabel = "P",
      description = "Only this repository: its path or its name.")
  @Nullable String project;

  @Option(names = "--entries", description = "With --json or --csv: list each turn.")
  boolean entries;

  @Option(names = "--csv", description = "Print CSV.")
  boolean csv;

  @Override
  protected int run(CommandContext context) throws IOException {
    if ((csv && json) || (entries && !csv && !json)) {
      throw Refusal.invalid(
          entries && !csv ? "--entries needs a format" : "--csv and --json cannot be used together",
          "Give one of --csv and --json.");
    }
    String folder =
        project != null && Files.isDirectory(context.path(project))
            ? context.path(project).toRealPath().toString()
            : project;
    BrokerClient broker = context.broker();
    if (folder != null
        && broker.cost(CostReport.By.PROJECT, false, folder, false).rows().isEmpty()) {
      // A name that is not in the ledger is a project name or a typo.
      folder = broker.projectFolder(folder);
    }
    CostReport report = broker.cost(by, today, folder, entries);
    return printResult(
        context,
        report,
        out -> {
          if (csv) {
            CostOutput.csv(out, report, entries);
          } else {
            CostOutput.bars(out, report);
          }
        });
  }
}
