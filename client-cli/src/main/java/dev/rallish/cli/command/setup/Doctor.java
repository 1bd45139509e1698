package dev.rallish.cli.command.setup;

import dev.rallish.cli.client.DaemonCheckup;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.ui.Setups;
import dev.rallish.daemon.setup.Checkup;
import dev.rallish.daemon.setup.Finding;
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
public final class Doctor extends Action {
  @Override
  protected int run(Context context) throws IOException {
    try (Setup setup = context.setup()) {
      Checkup checkup = setup.checkup();
      List<Finding> findings =
          Stream.of(
                  checkup.programs(),
                  new DaemonCheckup(context.invocation().home(), context.daemons()).findings(),
                  checkup.files(context.invocation().cwd()),
                  checkup.addons(setup.addons()))
              .flatMap(List::stream)
              .toList();
      answer(context, findings, out -> Setups.findings(out, findings));
      return findings.stream().anyMatch(finding -> finding.status() == Finding.Level.PROBLEM)
          ? Exit.FAILED
          : Exit.DONE;
    }
  }
}
