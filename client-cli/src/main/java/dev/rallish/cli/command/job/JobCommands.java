package dev.rallish.cli.command.job;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.JobFollower;
import dev.rallish.cli.ui.JobReports;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "job",
    description = "List, follow, stop and resume runs, dispatches, plans, pitches and evals.",
    footer = "Example: rallish job list",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      JobCommands.ListAll.class,
      JobCommands.Show.class,
      JobCommands.Wait.class,
      JobCommands.Stop.class,
      JobCommands.Resume.class
    })
public final class JobCommands {
  abstract static class JobAction extends Action {
    @Parameters(paramLabel = "ID", description = "The job.")
    String id = "";

    final int report(CommandContext context, JobView job) {
      return printResult(context, job, out -> JobReports.show(out, job));
    }

    final int reportWithExitCode(CommandContext context, JobView job) {
      report(context, job);
      return job.problem() == null
          ? ExitCodes.of(job.state())
          : ExitCodes.of(Refusal.of(job.problem()).kind());
    }
  }

  @Command(
      name = "list",
      description = "List the running jobs and the recent jobs, newest first.",
      footer = "Example: rallish job list")
  static final class ListAll extends Action {

    @Option(
        names = "--latest",
        paramLabel = "N",
        description = "How many recent jobs to list. Default: 20.")
    int latest = 20;

    @Override
    protected int run(CommandContext context) throws IOException {
      List<JobView> jobs = context.broker().jobs().list(latest);
      if (jobs.isEmpty() && !json && latest > 0) {
        context
            .ui()
            .err()
            .hint("There are no jobs yet. Start one with a command such as: rallish task run");
        return ExitCodes.DONE;
      }
      return printResult(context, jobs, out -> JobReports.list(out, jobs));
    }
  }

  @Command(
      name = "show",
      description = "Show a job's state and result.",
      footer = "Example: rallish job show ID")
  static final class Show extends JobAction {

    @Override
    protected int run(CommandContext context) throws IOException {
      return report(context, context.broker().jobs().show(id));
    }
  }

  @Command(
      name = "wait",
      description = "Follow a job until it ends, and exit with its exit code.",
      footer = "Example: rallish job wait ID")
  static final class Wait extends JobAction {

    @Override
    protected int run(CommandContext context) throws IOException {
      return reportWithExitCode(
          context, new JobFollower(context, context.broker(), json).follow(id));
    }
  }

  @Command(
      name = "stop",
      description = "Stop a job and its agents. It can be resumed.",
      footer = "Example: rallish job stop ID")
  static final class Stop extends JobAction {

    @Override
    protected int run(CommandContext context) throws IOException {
      return report(context, context.broker().jobs().stop(id));
    }
  }

  @Command(
      name = "resume",
      description = "Continue an interrupted plan, pitch or eval. Budget flags replace its limits.",
      footer = "Example: rallish job resume ID")
  static final class Resume extends JobAction {

    @Mixin BudgetFlags budget = new BudgetFlags();

    @Override
    protected int run(CommandContext context) throws IOException {
      BrokerClient broker = context.brokerOfThisVersion();
      var request = new ResumeRequest(budget.budget(), null, context.invocation().environment());
      var follower = new JobFollower(context, broker, json);
      return follower.exitCode(
          reportWithExitCode(
              context, follower.startAndFollow(() -> broker.jobs().resume(id, request).id())));
    }
  }
}
