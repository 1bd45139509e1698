package dev.rallish.cli.command.board;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.TeamFlags;
import dev.rallish.cli.command.common.TestFlag;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.RunReports;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The commands that work through the board. */
final class TaskRunCommands {
  private static final String LATEST = "latest";

  private TaskRunCommands() {}

  @Command(
      name = "run",
      description = "Work through the ready tasks, and merge each result into rallish/integration.",
      footer = {
        "Example: rallish task run --preset pair-review --parallel 3 --max-cost-usd 20",
        "The budget is for the whole run. Each task also has its preset's budget."
      })
  static final class Run extends BoardAction {
    private static final int RECONNECTS = 5;

    @Option(
        names = "--preset",
        paramLabel = "P",
        completionCandidates = CompletionCandidates.BuiltIns.class,
        description = "A preset's name or path. Default: pair-review.")
    String preset = "pair-review";

    @Option(
        names = "--parallel",
        paramLabel = "N",
        description = "How many tasks at a time. Default: 1.")
    int parallel = 1;

    @Option(names = "--epic", paramLabel = "ID", description = "Work only on this epic.")
    @Nullable String epic;

    @Option(
        names = "--setup",
        paramLabel = "CMD",
        description = "Run this in each new worktree, such as \"npm ci\".")
    @Nullable String setup;

    @Mixin TestFlag test = new TestFlag();

    @Mixin AgentFlags agents = new AgentFlags();
    @Mixin TeamFlags team = new TeamFlags();
    @Mixin BudgetFlags budget = new BudgetFlags();

    @Option(
        names = "--as",
        paramLabel = "NAME",
        description = "Also take the tasks assigned to this name.")
    @Nullable String as;

    @Option(names = "--merge", description = "At the end, move your own branch to the result.")
    boolean merge;

    @Option(names = "--detach", description = "Return once it has started.")
    boolean detach;

    private volatile @Nullable BoardClient board;

    @Override
    protected int run(CommandContext context) throws IOException {
      var ctrlC = new CompletableFuture<Void>();
      if (!detach) {
        context.invocation().signals().accept("INT", () -> ctrlC.complete(null));
      }
      board = context.brokerOfThisVersion().board(folder(context));
      RunView started = board.run(request(context, null));
      if (detach) {
        context.ui().err().hint("It runs in the background. Watch it: rallish task wait");
        return printResult(context, started, out -> out.plain(started.id()));
      }
      var _ =
          ctrlC.thenRunAsync(() -> interrupt(context, started.id()), Thread::startVirtualThread);
      int code = report(context, this, follow(context, started.id()));
      return ctrlC.isDone() && code != ExitCodes.DONE ? ExitCodes.INTERRUPTED : code;
    }

    private RunRequest request(CommandContext context, @Nullable String resume) {
      return new RunRequest(
          preset,
          parallel,
          budget.budget(),
          setup,
          merge,
          epic,
          as,
          resume,
          agents.local(context.invocation(), test.command).with(team.teamwork()),
          null);
    }

    /**
     * A restarted daemon no longer has this command's environment, so the run is requested again.
     */
    private RunView follow(CommandContext context, String id) throws IOException {
      Printer err = context.ui().err();
      for (int failures = 0; ; failures++) {
        try {
          if (failures > 0) {
            board = context.connector().reconnect().board(folder(context));
            board.run(request(context, id));
          }
          return requireNonNull(board).follow(id, news -> RunReports.progress(err, news));
        } catch (IOException e) {
          if (failures == RECONNECTS) {
            throw e;
          }
          err.say(Mark.WARNING, "Lost the daemon. Reconnecting.");
        }
      }
    }

    private void interrupt(CommandContext context, String id) {
      try {
        requireNonNull(board).stop(id);
      } catch (IOException | Refusal e) {
        context.ui().err().say(Mark.ERROR, "Could not stop the run: " + e.getMessage());
      }
    }
  }

  @Command(
      name = "wait",
      description = "Watch the latest run until it ends, and exit with its exit code.",
      footer = "Example: rallish task wait")
  static final class Wait extends BoardAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      return report(
          context,
          this,
          board(context).follow(LATEST, news -> RunReports.progress(context.ui().err(), news)));
    }
  }

  @Command(
      name = "stop",
      description = "Stop the run. The next run continues its tasks where they stopped.",
      footer = "Example: rallish task stop")
  static final class Stop extends BoardAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      report(context, this, board(context).stop(LATEST));
      return ExitCodes.DONE;
    }
  }

  private static int report(CommandContext context, Action action, RunView run) {
    if (action.json) {
      context.ui().json(run);
    }
    RunReports.outcome(
        action.json ? context.ui().err() : context.ui().out(),
        run,
        action instanceof Run
            ? "repeat: rallish "
                + context.invocation().args().stream().map(Words::quoted).collect(joining(" "))
            : "repeat the command that started it.");
    return ExitCodes.of(run.state());
  }
}
