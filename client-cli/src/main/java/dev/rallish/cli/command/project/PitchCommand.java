package dev.rallish.cli.command.project;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.JobFollower;
import dev.rallish.cli.ui.TaskTree;
import dev.rallish.contract.JobResult;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Json;
import dev.rallish.contract.PitchRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.repo.project.Project;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "pitch",
    description = "Create a repository with a team, which writes the brief and fills the board.",
    footer = "Example: rallish project pitch \"A CLI that tracks my plants\"")
final class PitchCommand extends Action {

  @Parameters(paramLabel = "IDEA", description = "The idea, in quotes; or - for stdin.")
  String idea = "";

  @Option(
      names = "--into",
      paramLabel = "DIR",
      description = "The new folder. Default: under projects in RALLISH_HOME.")
  @Nullable String into;

  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = CompletionCandidates.BuiltIns.class,
      description = "Who writes the brief, and then plans. Default: planner.")
  String preset = "planner";

  @Mixin AgentFlags agents = new AgentFlags();
  @Mixin BudgetFlags budget = new BudgetFlags();

  @Override
  protected int run(CommandContext context) throws IOException {
    var request =
        new PitchRequest(
            context.text(idea, TextLimits.MAX_NOTE_CHARS),
            into == null ? null : context.path(into).toString(),
            preset,
            budget.budget(),
            agents.local(context.invocation(), null));
    BrokerClient broker = context.brokerOfThisVersion();
    var follower = new JobFollower(context, broker, json);
    JobView job = follower.startAndFollow(() -> broker.jobs().pitch(request).id());
    if (job.state() != State.COMPLETED) {
      return follower.reportIncomplete(job);
    }
    JobResult result = requireNonNull(job.result());
    List<TaskView> tasks = requireNonNull(result.tasks());
    Project project =
        context.projects().all().stream()
            .filter(each -> each.path().equals(job.repo()))
            .findFirst()
            .orElseThrow();
    int code =
        printResult(
            context,
            Json.merged(project, Map.of("brief", requireNonNull(result.brief()), "tasks", tasks)),
            out -> TaskTree.print(out, tasks));
    context.ui().err().hint(requireNonNull(job.hint()));
    return code;
  }
}
