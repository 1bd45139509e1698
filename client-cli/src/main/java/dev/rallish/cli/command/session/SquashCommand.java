package dev.rallish.cli.command.session;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.command.common.TeamFlags;
import dev.rallish.cli.command.common.TestFlag;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.service.TextLimits;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "squash",
    description = "Run agents headless on a task, until the goals are met or a budget is spent.",
    footer = "Example: rallish squash --preset pair-review --task \"Make the failing test pass\"")
public final class SquashCommand extends Action {
  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = CompletionCandidates.BuiltIns.class,
      description = "A preset's name or path. Default: pair-review.")
  String preset = "pair-review";

  @Option(names = "--task", paramLabel = "TEXT", description = "What the agents should do.")
  @Nullable String task;

  @Option(
      names = "--task-file",
      paramLabel = "FILE",
      description = "Read the task from a file, or from stdin with -.")
  @Nullable String taskFile;

  @Option(
      names = "--repo",
      paramLabel = "DIR",
      description = "Where they work: a folder, or a project's name. Default: this folder.")
  String repo = ".";

  @Mixin TestFlag test = new TestFlag();

  @Mixin AgentFlags agents = new AgentFlags();

  @Mixin TeamFlags team = new TeamFlags();
  @Mixin BudgetFlags budget = new BudgetFlags();

  @Option(
      names = "--worktree",
      description = "Work in a new git worktree, and leave this checkout alone.")
  boolean worktree;

  @Option(names = "--detach", description = "Print the session's id and return.")
  boolean detach;

  @Override
  protected int run(CommandContext context) throws IOException {
    StartRequest.Local local =
        agents.local(context.invocation(), test.command).with(team.teamwork());
    StartRequest request =
        StartRequest.builder()
            .preset(preset)
            .task(task(context))
            .repo(context.repo(repo).toString())
            .budget(budget.budget())
            .worktree(worktree)
            .local(local)
            .build();
    BrokerClient broker = context.brokerOfThisVersion();
    var follower = new SessionFollower(context, broker, json);
    return detach
        ? follower.startAndFollow(() -> broker.start(request), Instant.MIN, true)
        : follower.startAndFollowWithCeremonies(() -> broker.start(request));
  }

  private String task(CommandContext context) throws IOException {
    if ((task == null) == (taskFile == null)) {
      throw Refusal.invalid(
          task == null ? "there is no task" : "the task is given twice",
          "Give either --task TEXT or --task-file FILE.");
    }
    String text =
        task != null ? task : context.read(requireNonNull(taskFile), TextLimits.MAX_TASK_CHARS);
    if (text.isBlank()) {
      throw Refusal.invalid("the task is empty", "Say what the agents should do.");
    }
    return text;
  }
}
