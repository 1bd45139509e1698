package dev.rallish.cli.command.dispatch;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.command.common.SessionFollower;
import dev.rallish.cli.command.common.TeamFlags;
import dev.rallish.cli.command.common.TestFlag;
import dev.rallish.cli.ui.DispatchReports;
import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "dispatch",
    description = "Turn a GitHub issue into a pull request, or review a pull request.",
    footer = "Example: rallish dispatch issue 42 --pr",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DispatchCommands.DispatchIssue.class,
      DispatchCommands.ReviewPullRequest.class,
      DispatchCommands.ListAll.class,
      DispatchCommands.Clean.class
    })
public final class DispatchCommands {
  abstract static class Start extends RepoAction {
    @Parameters(paramLabel = "NUMBER", description = "Its number on GitHub.")
    String number = "";

    @Option(
        names = "--base",
        paramLabel = "BRANCH",
        description = "The branch that it builds on. Default: as on GitHub.")
    @Nullable String base;

    @Option(
        names = "--preset",
        paramLabel = "P",
        completionCandidates = CompletionCandidates.BuiltIns.class,
        description = "Default: dispatch for an issue, pr-review for a pull request.")
    @Nullable String preset;

    @Mixin TestFlag test = new TestFlag();

    @Option(
        names = "--note",
        paramLabel = "TEXT",
        description = "Start a new session on the existing work, with this note.")
    @Nullable String note;

    @Option(
        names = "--prepare",
        description = "Only create the worktree, so that you can take over.")
    boolean prepare;

    @Mixin AgentFlags agents = new AgentFlags();
    @Mixin TeamFlags team = new TeamFlags();
    @Mixin BudgetFlags budget = new BudgetFlags();

    @Option(names = "--detach", description = "Return once it has started. The daemon finishes it.")
    boolean detach;

    final int dispatch(
        CommandContext context,
        DispatchView.Kind kind,
        @Nullable Boolean publish,
        boolean noPlan,
        boolean runFork)
        throws IOException {
      if (!number.matches("#?[1-9]\\d{0,8}")) {
        throw Refusal.invalid(
            "\"" + Clip.line(number, 60) + "\" is not a number on GitHub", "Give one such as 42.");
      }
      var request =
          new DispatchRequest(
              kind,
              Integer.parseInt(number.replace("#", "")),
              base,
              preset,
              budget.budget(),
              publish,
              noPlan,
              prepare,
              runFork,
              note,
              false,
              agents.local(context.invocation(), test.command).with(team.teamwork()));
      Path folder = folder(context);
      BrokerClient broker = context.brokerOfThisVersion();
      var started = new CompletableFuture<DispatchView>();
      var follower = new SessionFollower(context, broker, json);
      follower.followIfStarted(
          () -> {
            DispatchView view = broker.projects().dispatch(folder, request);
            started.complete(view);
            DispatchReports.heading(context.ui().err(), view);
            return view.state().underWay()
                    && view.state() != DispatchView.Stage.FINISHING
                    && !detach
                    && !prepare
                ? Optional.ofNullable(view.session())
                : Optional.empty();
          });
      // The follower may have started another daemon meanwhile.
      BrokerClient current = context.broker();
      DispatchView view =
          detach || prepare ? started.join() : current.projects().awaitOutcome(started.join());
      SessionView session =
          view.session() == null || detach || prepare ? null : current.session(view.session());
      if (json) {
        context.ui().json(Json.merged(view, Map.of("notices", started.join().notices())));
      }
      DispatchReports.outcome(
          json ? context.ui().err() : context.ui().out(),
          view,
          session,
          session == null ? List.of() : current.changesIfAny(session));
      return session == null || view.state() == DispatchView.Stage.DONE
          ? ExitCodes.DONE
          : view.fault() != null
              ? ExitCodes.of(view.fault())
              : session.state() == State.COMPLETED
                  ? ExitCodes.INCOMPLETE
                  : follower.interrupted() ? ExitCodes.INTERRUPTED : ExitCodes.of(session.state());
    }
  }

  @Command(
      name = "issue",
      description =
          "Plan, implement, test and review an issue, and commit the result on its own branch.",
      footer = "Example: rallish dispatch issue 42 --pr")
  static final class DispatchIssue extends Start {
    @Option(
        names = "--pr",
        negatable = true,
        description =
            "Push the branch, and open a draft pull request. Default: config dispatch.pr.")
    @Nullable Boolean pr;

    @Option(names = "--no-plan", description = "Skip the planner.")
    boolean noPlan;

    @Override
    protected int run(CommandContext context) throws IOException {
      return dispatch(context, DispatchView.Kind.ISSUE, pr, noPlan, false);
    }
  }

  @Command(
      name = "pr",
      description = "Check out a pull request, and have it reviewed read-only.",
      footer = "Example: rallish dispatch pr 87 --comment")
  static final class ReviewPullRequest extends Start {
    @Option(
        names = "--comment",
        negatable = true,
        description = "Post the review. Default: config dispatch.comment.")
    @Nullable Boolean comment;

    @Option(
        names = "--run-fork",
        description = "Run a fork's tests, and let the agents load its settings and hooks.")
    boolean runFork;

    @Override
    protected int run(CommandContext context) throws IOException {
      return dispatch(context, DispatchView.Kind.PR, comment, false, runFork);
    }
  }

  @Command(
      name = "list",
      description = "List the dispatches, and their progress.",
      footer = "Example: rallish dispatch list")
  static final class ListAll extends RepoAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      List<DispatchView> all = context.broker().projects().dispatches(folder(context));
      if (all.isEmpty() && !json) {
        context
            .ui()
            .err()
            .hint("Nothing has been dispatched here. Start with: rallish dispatch issue NUMBER");
        return ExitCodes.DONE;
      }
      return printResult(context, all, out -> DispatchReports.list(out, all));
    }
  }

  @Command(
      name = "clean",
      description =
          "Remove the worktrees and branches that are done. Uncommitted and unpushed work is kept.",
      footer = "Example: rallish dispatch clean --all")
  static final class Clean extends RepoAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "NAME",
        description = "Only this dispatch, such as rally-42.")
    @Nullable String name;

    @Option(
        names = "--all",
        description = "Also dispatches that are prepared, stopped or orphaned.")
    boolean all;

    @Option(names = "--force", description = "Also drop uncommitted and unpushed work.")
    boolean force;

    @Override
    protected int run(CommandContext context) throws IOException {
      CleanResult result =
          context
              .broker()
              .projects()
              .clean(
                  folder(context),
                  new CleanRequest(
                      name != null && name.matches("\\d+") ? "rally-" + name : name, all, force));
      return printResult(context, result, out -> DispatchReports.cleaned(out, result));
    }
  }
}
