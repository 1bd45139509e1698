package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.engine.runner.Shell;
import dev.rallish.engine.service.SessionSettings;
import dev.rallish.jobs.checkout.IntegrationBranch;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.ProgressLog;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/** What the steps of one run share. */
record RunContext(
    RunningJob job,
    JobRunner jobs,
    Tasks tasks,
    RunOptions options,
    SessionSettings terms,
    BoardFile board,
    IntegrationBranch integration) {
  private static final Duration SETUP_LIMIT = Duration.ofMinutes(20);

  String id() {
    return job.id();
  }

  boolean stopping() {
    return job.job().stopping();
  }

  ProgressLog progress() {
    return job.progress();
  }

  /** Whether the task's own test command, if it has one, may be run. */
  boolean trusts(Task task) {
    return tasks.trusted(board.location(), task);
  }

  /** Runs the set-up command in a checkout, and says what went wrong with it. */
  Optional<CheckFailure> setUp(Path folder) throws IOException {
    String command = options.setup();
    return command == null
        ? Optional.empty()
        : check("The set-up command", command, folder, SETUP_LIMIT);
  }

  Optional<CheckFailure> test(String command, Path folder) throws IOException {
    return check(
        "The test command", command, folder, Budget.duration(terms.rules().testTimeoutMinutes()));
  }

  private Optional<CheckFailure> check(String what, String command, Path folder, Duration limit)
      throws IOException {
    var shell =
        new Shell(
            jobs.tools().launcher(),
            job.environment(),
            requireNonNullElse(options.local().env(), List.of()));
    Shell.Result result =
        shell.run(command, folder, Map.of("RALLISH_REPO", options.root()), limit, job.stopSignal());
    if (!result.passed() && stopping()) {
      throw new CancellationException();
    }
    String shown = Clip.line(job.environment().redactor().redact(command), 200);
    return result.passed()
        ? Optional.empty()
        : Optional.of(new CheckFailure(what + " `" + shown + "` fails", result.output()));
  }

  TaskCheckout checkout(String task) {
    return integration.checkout(task, jobs.tools().workspaces().exclusions());
  }
}
