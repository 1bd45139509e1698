package dev.rallish.cli.command.team;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.Broker;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.Candidates;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.command.common.Follower;
import dev.rallish.cli.command.common.Purse;
import dev.rallish.cli.ui.Teams;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Evaluation;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.Worktree;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.EvalCase;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sessions.Meetings;
import dev.rallish.repo.team.sessions.Team;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The team's commands that run agents. */
final class TeamSessionCommands {
  private TeamSessionCommands() {}

  abstract static class Running extends TeamAction {
    @Option(
        names = "--preset",
        paramLabel = "P",
        completionCandidates = Candidates.BuiltIns.class,
        description = "Its first role stands for what a charter leaves open. Default: solo-ralph.")
    String preset = "solo-ralph";

    @Mixin AgentFlags agents = new AgentFlags();
    @Mixin BudgetFlags budget = new BudgetFlags();
  }

  @Command(
      name = "ceremony",
      description = "Hold one of the meetings in ceremonies.md.",
      footer = "Example: rallish team ceremony Retrospective --after SESSION")
  static final class Hold extends Running {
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
        description = "A session whose outcome the participants are told.")
    @Nullable String after;

    @Override
    protected int run(Context context) throws IOException {
      Ceremony ceremony = Meetings.named(Team.at(place(context)), name);
      Broker broker = context.brokerOfThisVersion();
      String subject =
          task != null
              ? task
              : after != null ? broker.session(after).task() : "The project as it stands.";
      var request =
          new StartRequest(
              preset,
              null,
              subject,
              folder(context).toString(),
              null,
              budget.budget(),
              false,
              agents
                  .local(context.invocation(), null)
                  .with(new Teamwork(Teamwork.Use.MEMORY, null, ceremony.name(), after)));
      return new Follower(context, broker, json)
          .own(() -> broker.start(request), Instant.MIN, false);
    }
  }

  @Command(
      name = "eval",
      description =
          "Run a member's cases, each in a worktree, and report passes and cost. Exits with 3 unless all pass.",
      footer = "Example: rallish team eval Backend --max-cost-usd 2")
  static final class Eval extends Running {
    private static final Budget A_CASE = new Budget(3L, null, null, null, null);

    @Parameters(paramLabel = "MEMBER", description = "The member.")
    String name = "";

    @Option(names = "--keep", description = "Keep the worktrees.")
    boolean keep;

    @Override
    protected int run(Context context) throws IOException {
      Team team = Team.at(place(context));
      Member member = team.require(name);
      List<EvalCase> cases = cases(team, member);
      Broker broker = context.brokerOfThisVersion();
      var purse = new Purse(budget.budget().over(A_CASE), false);
      var results = new ArrayList<Evaluation.Case>();
      boolean calledOff = false;
      for (EvalCase each : cases) {
        if (calledOff || purse.left().isEmpty()) {
          results.add(Evaluation.Case.skipped(each.name()));
          continue;
        }
        var request =
            new StartRequest(
                preset,
                null,
                each.task(),
                folder(context).toString(),
                null,
                purse.left().get(),
                true,
                agents
                    .local(context.invocation(), each.check())
                    .with(new Teamwork(Teamwork.Use.TRIAL, member.name(), null, null)));
        var follower = new Follower(context, broker, json);
        SessionView session = follower.step(() -> broker.start(request));
        purse.pay(session);
        results.add(Evaluation.Case.of(each.name(), session));
        calledOff = follower.calledOff();
        if (!keep) {
          discard(context, session);
        }
      }
      Evaluation result = Evaluation.of(member.name(), results);
      answer(context, result, out -> Teams.evaluation(out, result));
      return result.passed() == result.total() ? Exit.DONE : Exit.STOPPED_SHORT;
    }

    private static List<EvalCase> cases(Team team, Member member) {
      if (member.kind() != Member.Kind.AGENT) {
        throw Refusal.invalid(
            member.name() + " is no agent that takes work", "See who is with: rallish team show");
      }
      List<EvalCase> cases = EvalCase.of(member);
      if (cases.isEmpty()) {
        throw Refusal.invalid(
            member.name() + " has no cases",
            "Write each as a .md file in "
                + team.folder().path(member.quarters().path() + "/evals")
                + ": the task, and then a line such as **Check:** `npm test`");
      }
      for (EvalCase each : cases) {
        each.requireWhole();
        team.requireTrust(each.file(), each.text(), List.of("it is checked with: " + each.check()));
      }
      return cases;
    }

    private void discard(Context context, SessionView session) {
      Map<String, String> environment = context.invocation().environment();
      Path work = Path.of(requireNonNull(session.folder()));
      Repository.of(work, environment)
          .ifPresent(
              worktree ->
                  new Worktree(
                          Repository.of(folder(context), environment).orElseThrow(),
                          worktree.top(),
                          work,
                          requireNonNull(session.branch()))
                      .discard());
    }
  }
}
