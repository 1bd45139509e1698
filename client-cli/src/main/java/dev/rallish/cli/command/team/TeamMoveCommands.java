package dev.rallish.cli.command.team;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.util.RawValue;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TeamStorageReports;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.storage.TeamMover;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that move a whole team. */
final class TeamMoveCommands {
  private TeamMoveCommands() {}

  /** A command that may replace an existing team. */
  abstract static class ReplacingAction extends TeamAction {
    @Option(
        names = {"-y", "--yes"},
        description = "Do not ask, not even before a team is replaced. A backup is kept.")
    boolean yes;

    final TeamMover.Confirmation consent(CommandContext context) {
      return question -> yes || context.ui().confirm(question);
    }

    final int report(CommandContext context, String verb, TeamMover.MoveResult moved) {
      return printResult(context, moved, out -> TeamStorageReports.moved(out, verb, moved));
    }
  }

  @Command(
      name = "migrate",
      description = "Move the team into the repository, RALLISH_HOME or an orphan branch.",
      footer = "Example: rallish team migrate --to shared")
  static final class Migrate extends ReplacingAction {
    @Option(
        names = "--to",
        required = true,
        paramLabel = "PLACE",
        description = "local, shared or orphan.")
    TeamPlace.@Nullable Kind to;

    @Option(
        names = "--keep-local",
        description = "Keep the team folder in the repository. It still takes precedence.")
    boolean keepLocal;

    @Override
    protected int run(CommandContext context) throws IOException {
      return report(
          context,
          keepLocal ? "Copied" : "Moved",
          new TeamMover(places(context))
              .migrate(folder(context), requireNonNull(to), keepLocal, consent(context)));
    }
  }

  @Command(
      name = "export",
      description = "Write the team to one JSON file, in Squad's format.",
      footer = "Example: rallish team export team.json")
  static final class Export extends TeamAction {
    @Parameters(paramLabel = "FILE", description = "The file to write, or - for stdout.")
    String file = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      var mover = new TeamMover(places(context));
      if (file.equals("-")) {
        context
            .ui()
            .json(new RawValue(mover.export(folder(context), Instant.now()).json().strip()));
        return ExitCodes.DONE;
      }
      Path path = context.path(file).normalize();
      int files = mover.export(folder(context), path, Instant.now());
      return printResult(
          context,
          Map.of("file", path.toString(), "files", files),
          out -> {
            out.say(Mark.OK, "Exported " + Words.count(files, "file") + " to " + path);
            out.hint(
                "It contains the team's decisions and histories. Read it before you share it.");
          });
    }
  }

  @Command(
      name = "import",
      description = "Import this repository's team from a rallish or Squad export.",
      footer = "Example: rallish team import team.json")
  static final class Import extends ReplacingAction {
    @Parameters(paramLabel = "FILE", description = "The export, or - for stdin.")
    String file = "";

    @Option(
        names = "--to",
        paramLabel = "PLACE",
        description = "For a new team: local (the default), shared or orphan.")
    TeamPlace.@Nullable Kind to;

    @Override
    protected int run(CommandContext context) throws IOException {
      String text = context.read(file, TeamFiles.MAX_BYTES);
      return report(
          context,
          "Imported",
          new TeamMover(places(context))
              .importTeam(folder(context), file, text, to, consent(context)));
    }
  }
}
