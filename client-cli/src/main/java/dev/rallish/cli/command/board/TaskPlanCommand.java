package dev.rallish.cli.command.board;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.JobFollower;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.Prompter;
import dev.rallish.cli.ui.TaskReports;
import dev.rallish.cli.ui.TaskTree;
import dev.rallish.contract.JobView;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.service.TextLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "plan",
    description =
        "Have a planner turn a document or an idea into an epic, and ask before adding it.",
    footer = "Example: rallish task plan docs/prd.md")
final class TaskPlanCommand extends BoardAction {

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A file, - for stdin, or the idea itself in quotes.")
  @Nullable String source;

  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = CompletionCandidates.BuiltIns.class,
      description = "Who plans. Default: planner.")
  String preset = "planner";

  @Mixin AgentFlags agents = new AgentFlags();
  @Mixin BudgetFlags budget = new BudgetFlags();

  @Option(
      names = "--from",
      paramLabel = "SESSION",
      description = "Use the plan that this session made.")
  @Nullable String from;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  boolean yes;

  @Override
  protected int run(CommandContext context) throws IOException {
    if ((source == null) == (from == null)) {
      throw Refusal.invalid(
          "give either what to plan, or --from",
          "For example: rallish task plan \"Add a dark mode\"");
    }
    BrokerClient broker = context.brokerOfThisVersion();
    BoardClient board = broker.board(folder(context));
    if (from != null) {
      return offer(context, board, from, board.plan(new PlanRequest(from, true)));
    }
    StartRequest planner =
        StartRequest.builder()
            .preset(preset)
            .task(idea(context, requireNonNull(source)))
            .repo(folder(context).toString())
            .budget(budget.budget())
            .local(agents.local(context.invocation(), ""))
            .build();
    var follower = new JobFollower(context, broker, json);
    JobView job =
        follower.startAndFollow(() -> broker.jobs().plan(new PlanJobRequest(planner, yes)).id());
    if (job.state() != State.COMPLETED) {
      return follower.reportIncomplete(job);
    }
    List<TaskView> plan = requireNonNull(requireNonNull(job.result()).tasks());
    if (yes) {
      TaskReports.plan(context.ui().err(), plan);
      return added(context, plan);
    }
    return offer(
        context, follower.broker().board(folder(context)), requireNonNull(job.session()), plan);
  }

  /**
   * Text that looks like a path is read as a file, so that the user does not pay to plan a mistyped
   * path.
   */
  private static String idea(CommandContext context, String typed) throws IOException {
    boolean file = typed.matches("-|\\S*[./\\\\]\\S*[^.\\s]|[^\\s/]*/.*\\.\\w{1,8}");
    String idea =
        file || Files.isRegularFile(context.path(typed))
            ? context.read(typed, TextLimits.MAX_TASK_CHARS)
            : typed;
    if (idea.isBlank()) {
      throw Refusal.invalid("there is nothing to plan", "Give a document, or an idea in quotes.");
    }
    return idea;
  }

  /** Reads single keys, because the Ctrl-C signal no longer ends this command. */
  private static boolean confirm(CommandContext context) throws IOException {
    try (Prompter prompter = context.ui().prompter()) {
      return prompter.choose("Add this to the board?", List.of("yes", "no"), "no").equals("yes");
    }
  }

  private int offer(CommandContext context, BoardClient board, String session, List<TaskView> plan)
      throws IOException {
    Printer err = context.ui().err();
    TaskReports.plan(err, plan);
    String later = "To add it later: rallish task plan --from " + session + " --yes";
    if (!yes && !context.ui().canAsk()) {
      throw Refusal.invalid("there is no terminal to ask whether to add this plan", later);
    }
    if (!yes && !confirm(context)) {
      err.hint("Nothing was added. " + later);
      return ExitCodes.INCOMPLETE;
    }
    return added(context, board.plan(new PlanRequest(session, false)));
  }

  private int added(CommandContext context, List<TaskView> added) {
    int code = printResult(context, added, out -> TaskTree.print(out, added));
    context
        .ui()
        .err()
        .hint(
            "Work through it with: rallish task run --epic "
                + added.getFirst().id()
                + " --parallel 3");
    return code;
  }
}
