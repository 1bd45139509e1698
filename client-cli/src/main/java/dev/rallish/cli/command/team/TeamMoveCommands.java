package dev.rallish.cli.command.team;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.util.RawValue;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TeamStorage;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.storage.Mover;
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
  abstract static class Replacing extends TeamAction {
    @Option(
        names = {"-y", "--yes"},
        description = "Do not ask, not even before a team is replaced. A backup is kept.")
    boolean yes;

    final Mover.Consent consent(Context context) {
      return question -> yes || context.ui().confirm(question);
    }

    final int report(Context context, String verb, Mover.Moved moved) {
      return answer(context, moved, out -> TeamStorage.moved(out, verb, moved));
    }
  }

  @Command(
      name = "migrate",
      description = "Move the team into the repository, RALLISH_HOME or an orphan branch.",
      footer = "Example: rallish team migrate --to shared")
  static final class Migrate extends Replacing {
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
    protected int run(Context context) throws IOException {
      return report(
          context,
          keepLocal ? "Copied" : "Moved",
          new Mover(places(context))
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
    protected int run(Context context) throws IOException {
      var mover = new Mover(places(context));
      if (file.equals("-")) {
        context
            .ui()
            .json(new RawValue(mover.export(folder(context), Instant.now()).json().strip()));
        return Exit.DONE;
      }
      Path path = context.path(file).normalize();
      int files = mover.export(folder(context), path, Instant.now());
      return answer(
          context,
          Map.of("file", path.toString(), "files", files),
          out -> {
            out.say(Mark.OK, "Exported " + Words.count(files, "file") + " to " + path);
            out.advise(
                "It contains the team's decisions and histories. Read it before you share it.");
          });
    }
  }

  @Command(
      name = "import",
      description = "Import this repository's team from a rallish or Squad export.",
      footer = "Example: rallish team import team.json")
  static final class Import extends Replacing {
    @Parameters(paramLabel = "FILE", description = "The export, or - for stdin.")
    String file = "";

    @Option(
        names = "--to",
        paramLabel = "PLACE",
        description = "For a new team: local (the default), shared or orphan.")
    TeamPlace.@Nullable Kind to;

    @Override
    protected int run(Context context) throws IOException {
      String text = context.read(file, TeamFiles.MAX_BYTES);
      return report(
          context,
          "Imported",
          new Mover(places(context)).importTeam(folder(context), file, text, to, consent(context)));
    }
  }
}
