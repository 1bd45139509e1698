package dev.rallish.cli.command.setup;

import dev.rallish.cli.client.DaemonChecks;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.SetupReports;
import dev.rallish.daemon.setup.DoctorChecks;
import dev.rallish.daemon.setup.DoctorFinding;
import dev.rallish.daemon.setup.Setup;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
    name = "doctor",
    description = "Check the agents, git, the daemon and your files, and say how to fix problems.",
    footer = {
      "Example: rallish doctor",
      "It exits with 1 if there is a problem, and with 0 if there are only warnings."
    })
public final class DoctorCommand extends Action {
  @Override
  protected int run(CommandContext context) throws IOException {
    try (Setup setup = context.setup()) {
      DoctorChecks doctorChecks = setup.doctorChecks();
      List<DoctorFinding> findings =
          Stream.of(
                  doctorChecks.programs(),
                  new DaemonChecks(context.invocation().home(), context.connector()).findings(),
                  doctorChecks.files(context.invocation().cwd()),
                  doctorChecks.addons(setup.addons()))
              .flatMap(List::stream)
              .toList();
      printResult(context, findings, out -> SetupReports.findings(out, findings));
      return findings.stream().anyMatch(finding -> finding.status() == DoctorFinding.Level.PROBLEM)
          ? ExitCodes.FAILED
          : ExitCodes.DONE;
    }
  }
}
