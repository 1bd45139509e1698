package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.TeamStorageReports;
import dev.rallish.repo.team.storage.OrphanTeam;
import dev.rallish.repo.team.storage.branch.BranchSync;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands of a team on an orphan branch. */
final class TeamBranchCommands {
  private TeamBranchCommands() {}

  @Command(
      name = "fetch",
      description = "Bring the team's orphan branch and notes from origin, and merge them.",
      footer = "Example: rallish team fetch")
  static final class Fetch extends TeamAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      BranchSync.Result result = places(context).orphanTeam(folder(context)).fetch();
      return printResult(
          context,
          result,
          out -> TeamStorageReports.exchanged(out, result, "Origin has nothing new."));
    }
  }

  @Command(
      name = "push",
      description =
          "Send the team's orphan branch and notes to origin, after merging what is there.",
      footer = "Example: rallish team push")
  static final class Push extends TeamAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      BranchSync.Result result = new OrphanTeam(place(context)).push();
      return printResult(
          context,
          result,
          out -> TeamStorageReports.exchanged(out, result, "Origin has everything already."));
    }
  }

  @Command(
      name = "notes",
      description = "List the decisions that wait for their branch to be merged.",
      footer = "Example: rallish team notes --all")
  static final class ListNotes extends TeamAction {
    @Option(names = "--all", description = "Also notes that are already resolved.")
    boolean all;

    @Override
    protected int run(CommandContext context) {
      List<OrphanTeam.NoteView> notes =
          new OrphanTeam(place(context))
              .notes().stream()
                  .filter(note -> all || note.state() == PromotionLog.State.PENDING)
                  .toList();
      return printResult(context, notes, out -> TeamStorageReports.notes(out, notes));
    }
  }

  @Command(
      name = "promote",
      description =
          "Make the notes of merged branches permanent, and resolve the notes of rejected branches.",
      footer = "Example: rallish team promote --rejected try-redis")
  static final class Promote extends TeamAction {
    @Option(
        names = "--merged",
        paramLabel = "BRANCH",
        description = "This branch was merged, although git cannot detect it.")
    Set<String> merged = new HashSet<>();

    @Option(
        names = "--rejected",
        paramLabel = "BRANCH",
        description = "This branch will not be merged.")
    Set<String> rejected = new HashSet<>();

    @Option(
        names = "--into",
        paramLabel = "BRANCH",
        description = "Where work is merged. Default: origin's default branch, or main.")
    @Nullable String into;

    @Override
    protected int run(CommandContext context) throws IOException {
      List<NotePromoter.Outcome> outcomes =
          new OrphanTeam(place(context))
              .promote(new NotePromoter.Overrides(merged, rejected, into), Instant.now());
      return printResult(context, outcomes, out -> TeamStorageReports.promoted(out, outcomes));
    }
  }
}
