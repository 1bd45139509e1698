package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.ui.TeamStorage;
import dev.rallish.repo.team.storage.OrphanTeam;
import dev.rallish.repo.team.storage.branch.Exchange;
import dev.rallish.repo.team.storage.branch.Promoter;
import dev.rallish.repo.team.storage.branch.Settlements;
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
    protected int run(Context context) throws IOException {
      Exchange.Result result = places(context).orphanTeam(folder(context)).fetch();
      return answer(
          context, result, out -> TeamStorage.exchanged(out, result, "Origin has nothing new."));
    }
  }

  @Command(
      name = "push",
      description =
          "Send the team's orphan branch and notes to origin, after merging what is there.",
      footer = "Example: rallish team push")
  static final class Push extends TeamAction {
    @Override
    protected int run(Context context) throws IOException {
      Exchange.Result result = new OrphanTeam(place(context)).push();
      return answer(
          context,
          result,
          out -> TeamStorage.exchanged(out, result, "Origin has everything already."));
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
    protected int run(Context context) {
      List<OrphanTeam.Listed> notes =
          new OrphanTeam(place(context))
              .notes().stream()
                  .filter(note -> all || note.state() == Settlements.State.PENDING)
                  .toList();
      return answer(context, notes, out -> TeamStorage.notes(out, notes));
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
    protected int run(Context context) throws IOException {
      List<Promoter.Outcome> outcomes =
          new OrphanTeam(place(context))
              .promote(new Promoter.Told(merged, rejected, into), Instant.now());
      return answer(context, outcomes, out -> TeamStorage.promoted(out, outcomes));
    }
  }
}
