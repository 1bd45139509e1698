package dev.rallish.cli.command;

import dev.rallish.cli.ui.Mark;
import dev.rallish.team.files.Scribe;
import dev.rallish.text.Words;
import java.io.IOException;
import picocli.CommandLine.Command;

@Command(
    name = "team",
    description = "Keep a team: who the agents are, and what they have decided and learnt.",
    footer = "Example: rallish team merge",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      // Members and memory.
      TeamCommands.Merge.class,
      // Where the team lives.
      TeamMoveCommands.Migrate.class,
      TeamSharedCommands.class,
      TeamMoveCommands.Export.class,
      TeamMoveCommands.Import.class,
      TeamBranchCommands.Fetch.class,
      TeamBranchCommands.Push.class,
      TeamBranchCommands.ListNotes.class,
      TeamBranchCommands.Promote.class,

      // Sharing.
      UpstreamCommands.class,
      MeshCommands.class,
    })
final class TeamCommands {
  @Command(
      name = "merge",
      description = "Move the inbox into decisions.md and the members' histories.",
      footer = "Example: rallish team merge")
  static final class Merge extends TeamAction {
    @Override
    int run(Context context) throws IOException {
      Scribe.Merged merged = place(context).merge();
      merged
          .unreadable()
          .forEach(why -> context.ui().err().say(Mark.WARNING, "Left in the inbox: " + why));
      return answer(
          context,
          merged,
          out ->
              out.say(
                  Mark.OK,
                  "Merged "
                      + Words.count(merged.decisions(), "decision")
                      + " and "
                      + Words.count(merged.learnings(), "learning")
                      + (merged.archived() == 0
                          ? "."
                          : ", and archived " + merged.archived() + " old ones.")));
    }
  }
}
