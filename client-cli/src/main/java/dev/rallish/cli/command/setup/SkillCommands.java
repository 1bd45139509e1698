package dev.rallish.cli.command.setup;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.SetupReports;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.daemon.setup.SkillInstaller;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "skill",
    description = "Teach your agents to rally.",
    synopsisSubcommandLabel = "COMMAND",
    footer = "Example: rallish skill install",
    subcommands = SkillCommands.Install.class)
public final class SkillCommands {

  @Command(
      name = "install",
      description =
          "Install or update the skill. A skill that you have edited is kept, with exit code 3.",
      footer = "Example: rallish skill install --target claude")
  static final class Install extends Action {
    @Option(
        names = "--target",
        paramLabel = "T",
        completionCandidates = CompletionCandidates.Targets.class,
        description =
            "${COMPLETION-CANDIDATES}, or a folder of skills. Default: all of these tools.")
    List<String> targets = new ArrayList<>();

    @Option(
        names = "--force",
        description = "Replace an edited skill, and keep a backup beside it.")
    boolean force;

    @Override
    protected int run(CommandContext context) throws IOException {
      try (Setup setup = context.setup()) {
        SkillInstaller skills = setup.skills();
        List<Path> folders =
            targets.isEmpty()
                ? skills.defaultFolders()
                : targets.stream()
                    .map(target -> skills.folderOf(target, context.invocation().cwd()))
                    .distinct()
                    .toList();
        var results = new ArrayList<Addon>();
        for (Path folder : folders) {
          results.add(skills.install(folder, force));
        }
        printResult(
            context,
            results,
            out -> results.forEach(result -> SetupReports.added(out, setup.user(), result)));
        return ExitCodes.of(results);
      }
    }
  }
}
