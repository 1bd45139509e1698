package dev.rallish.cli.command.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SessionReports;
import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.RewindResult;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The session commands that work on its checkpoints. */
final class CheckpointCommands {
  private CheckpointCommands() {}

  @Command(
      name = "diff",
      description = "Show what a session changed, as a patch that git can apply.",
      footer = "Example: rallish session diff ID --turn 2")
  static final class Diff extends SessionAction {
    @Option(names = "--turn", paramLabel = "N", description = "Only what this turn changed.")
    @Nullable Integer turn;

    @Option(names = "--stat", description = "Only the files and their line counts.")
    boolean stat;

    record Patch(List<ChangedFile> files, String patch) {}

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.broker();
      if (stat) {
        List<ChangedFile> files = broker.changes(id, turn);
        return printResult(context, files, out -> SessionReports.files(out, files, files.size()));
      }
      if (json) {
        var patch = new ByteArrayOutputStream();
        broker.diff(id, turn, patch);
        context.ui().json(new Patch(broker.changes(id, turn), patch.toString(UTF_8)));
      } else {
        broker.diff(id, turn, context.ui().diff());
      }
      return ExitCodes.DONE;
    }
  }

  @Command(
      name = "rewind",
      description =
          "Restore the files to their state after a turn. The current files are saved first.",
      footer = "Example: rallish session rewind ID --to 0")
  static final class Rewind extends SessionAction {
    @Option(names = "--to", paramLabel = "N", description = "The turn; 0 is the session's start.")
    @Nullable Integer to;

    @Option(
        names = "--undo",
        description = "Undo the last rewind. Repeat it to undo earlier rewinds.")
    boolean undo;

    @Override
    protected int run(CommandContext context) throws IOException {
      if (undo == (to != null)) {
        throw Refusal.invalid(
            "the rewind needs exactly one target", "Give either --to N or --undo.");
      }
      RewindResult result = context.broker().rewind(id, new RewindRequest(to, undo));
      if (!result.kept().isEmpty()) {
        context
            .ui()
            .err()
            .say(
                Mark.WARNING,
                "Not restored, because their current or earlier content is in no checkpoint: "
                    + Clip.line(String.join(", ", result.kept()), 600));
      }
      return printResult(
          context,
          result,
          out -> {
            out.say(
                Mark.OK,
                (undo ? "Undid the rewind: " : "Rewound to turn " + to + ": ")
                    + Words.count(result.restored().size(), "file")
                    + " changed. The previous content is saved as "
                    + result.savedAs()
                    + ".");
            if (result.canUndo()) {
              out.hint(
                  (undo ? "Undo further: " : "Undo this: ")
                      + "rallish session rewind "
                      + result.session().id()
                      + " --undo");
            }
          });
    }
  }

  @Command(
      name = "fork",
      description = "Start a new session, in a worktree, from this session's state after a turn.",
      footer = "Example: rallish session fork ID --from 2 --note \"Try it without the cache\"")
  static final class Fork extends SessionAction {
    @Option(
        names = "--from",
        paramLabel = "N",
        required = true,
        description = "The turn; 0 is the session's start.")
    int from;

    @Option(names = "--note", paramLabel = "TEXT", description = "What to do differently.")
    @Nullable String note;

    @Mixin BudgetFlags budget = new BudgetFlags();

    @Option(names = "--detach", description = "Print the new session's id and return.")
    boolean detach;

    @Override
    protected int run(CommandContext context) throws IOException {
      var request =
          new ForkRequest(from, budget.budget(), note, context.invocation().environment());
      BrokerClient broker = context.brokerOfThisVersion();
      return new SessionFollower(context, broker, json)
          .startAndFollow(() -> broker.fork(id, request), Instant.MIN, detach);
    }
  }
}
