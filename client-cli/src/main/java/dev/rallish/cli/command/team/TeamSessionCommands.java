package dev.rallish.cli.command.team;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.JobFollower;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.ui.JobReports;
import dev.rallish.cli.ui.TeamReports;
import dev.rallish.contract.EvalRequest;
import dev.rallish.contract.Evaluation;
import dev.rallish.contract.JobView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.Teamwork;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.sessions.CeremonySessions;
import dev.rallish.repo.team.sessions.Team;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The team's commands that run agents. */
final class TeamSessionCommands {
  private TeamSessionCommands() {}

  abstract static class AgentAction extends TeamAction {
    @Option(
        names = "--preset",
        paramLabel = "P",
        completionCandidates = CompletionCandidates.BuiltIns.class,
        description =
            "Its first role supplies the settings that a charter omits. Default: solo-ralph.")
    String preset = "solo-ralph";

    @Mixin AgentFlags agents = new AgentFlags();
    @Mixin BudgetFlags budget = new BudgetFlags();
  }

  @Command(
      name = "ceremony",
      description = "Hold one of the meetings in ceremonies.md.",
      footer = "Example: rallish team ceremony Retrospective --after SESSION")
  static final class RunCeremony extends AgentAction {
    @Parameters(paramLabel = "NAME", description = "The ceremony.")
    String name = "";

    @Option(
        names = "--task",
        paramLabel = "TEXT",
        description = "What it is about. Default: the task of --after.")
    @Nullable String task;

    @Option(
        names = "--after",
        paramLabel = "SESSION",
        description = "A session whose outcome is shown to the participants.")
    @Nullable String after;

    @Override
    protected int run(CommandContext context) throws IOException {
      Ceremony ceremony = CeremonySessions.requireCeremony(Team.at(place(context)), name);
      BrokerClient broker = context.brokerOfThisVersion();
      String subject =
          task != null
              ? task
              : after != null ? broker.session(after).task() : "The project as it stands.";
      StartRequest request =
          StartRequest.builder()
              .preset(preset)
              .task(subject)
              .repo(folder(context).toString())
              .budget(budget.budget())
              .local(
                  agents
                      .local(context.invocation(), null)
                      .with(new Teamwork(Teamwork.Use.MEMORY, null, ceremony.name(), after)))
              .build();
      return new SessionFollower(context, broker, json)
          .startAndFollow(() -> broker.start(request), Instant.MIN, false);
    }
  }

  @Command(
      name = "eval",
      description =
          "Run a member's cases, each in a worktree, and report passes and cost. Exits with 3 unless all pass.",
      footer = "Example: rallish team eval Backend --max-cost-usd 2")
  static final class Eval extends AgentAction {

    @Parameters(paramLabel = "MEMBER", description = "The member.")
    String name = "";

    @Option(names = "--keep", description = "Keep the worktrees.")
    boolean keep;

    @Override
    protected int run(CommandContext context) throws IOException {
      var request =
          new EvalRequest(
              folder(context).toString(),
              name,
              preset,
              budget.budget(),
              keep,
              agents.local(context.invocation(), null));
      BrokerClient broker = context.brokerOfThisVersion();
      var follower = new JobFollower(context, broker, json);
      JobView job = follower.startAndFollow(() -> broker.jobs().eval(request).id());
      Evaluation result = job.result() == null ? null : job.result().evaluation();
      if (result == null || job.problem() != null) {
        return follower.reportIncomplete(job);
      }
      printResult(context, result, out -> TeamReports.evaluation(out, result));
      if (job.state() != State.COMPLETED && job.state() != State.NEEDS_HUMAN) {
        JobReports.outcome(context.ui().err(), job);
      }
      return result.passed() == result.total() ? ExitCodes.DONE : ExitCodes.INCOMPLETE;
    }
  }
}
