package dev.rallish.cli.command.setup;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.Candidates;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.ui.Setups;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.daemon.setup.Skills;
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
        completionCandidates = Candidates.Targets.class,
        description =
            "${COMPLETION-CANDIDATES}, or a folder of skills. Default: all of these tools.")
    List<String> targets = new ArrayList<>();

    @Option(
        names = "--force",
        description = "Replace an edited skill, and keep a backup beside it.")
    boolean force;

    @Override
    protected int run(Context context) throws IOException {
      try (Setup setup = context.setup()) {
        Skills skills = setup.skills();
        List<Path> folders =
            targets.isEmpty()
                ? skills.usualFolders()
                : targets.stream()
                    .map(target -> skills.folderOf(target, context.invocation().cwd()))
                    .distinct()
                    .toList();
        var results = new ArrayList<Addon>();
        for (Path folder : folders) {
          results.add(skills.install(folder, force));
        }
        answer(
            context,
            results,
            out -> results.forEach(result -> Setups.added(out, setup.user(), result)));
        return Exit.of(results);
      }
    }
  }
}
