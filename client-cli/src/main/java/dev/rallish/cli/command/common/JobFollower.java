package dev.rallish.cli.command.common;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.ui.JobReports;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.RunReports;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Shows a job's progress until it ends. The job runs in the daemon, so it continues if this command
 * is killed.
 */
public final class JobFollower {
  private static final int RECONNECTS = 5;

  private final CommandContext context;
  private final boolean json;
  private final CompletableFuture<Void> ctrlC = new CompletableFuture<>();
  private final Set<String> shownSessions = new HashSet<>();
  private volatile BrokerClient broker;

  /** Starts or resumes a job, and gives its id. */
  public interface Start {
    String call() throws IOException;
  }

  public JobFollower(CommandContext context, BrokerClient broker, boolean json) {
    this.context = context;
    this.broker = broker;
    this.json = json;
  }

  /** Starts a job and follows it. Ctrl-C then stops it. */
  public JobView startAndFollow(Start start) throws IOException {
    // Set first, so that a Ctrl-C during the start does not leave agents running unseen.
    context.invocation().signals().accept("INT", () -> ctrlC.complete(null));
    String id = start.call();
    var _ = ctrlC.thenRunAsync(() -> stop(id), Thread::startVirtualThread);
    return follow(id);
  }

  /**
   * As {@link #startAndFollow}, for a job that runs already. {@code interrupted} completes on
   * Ctrl-C.
   */
  JobView followRunning(String id, CompletableFuture<Void> interrupted) throws IOException {
    var _ = interrupted.thenRun(() -> ctrlC.complete(null));
    var _ = ctrlC.thenRunAsync(() -> stop(id), Thread::startVirtualThread);
    return follow(id);
  }

  private void stop(String id) {
    try {
      broker.jobs().stop(id);
    } catch (IOException | Refusal e) {
      context.ui().err().say(Mark.ERROR, "Could not stop job " + id + ": " + e.getMessage());
    }
  }

  public JobView follow(String id) throws IOException {
    for (int failures = 0; ; failures++) {
      try {
        return broker.jobs().follow(id, this::show);
      } catch (IOException | UncheckedIOException e) {
        if (failures == RECONNECTS) {
          throw e;
        }
        broker = context.connector().reconnect();
      }
    }
  }

  /**
   * A session that runs alone is shown turn by turn. One of several, which then has a task, gets a
   * line.
   */
  private void show(RunNews news) {
    if (news.session() == null || news.task() != null) {
      RunReports.progress(context.ui().err(), news);
    } else if (shownSessions.add(news.session())) {
      try {
        new SessionFollower(context, broker, json).show(news.session());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** The daemon that answered last. */
  public BrokerClient broker() {
    return broker;
  }

  /**
   * Reports a job that did not get to its result, through the session that stopped it if there is
   * one. Returns the exit code.
   */
  public int reportIncomplete(JobView job) throws IOException {
    if (job.problem() != null) {
      throw Refusal.of(job.problem());
    }
    int code =
        job.session() == null
            ? ExitCodes.of(job.state())
            : new SessionFollower(context, broker, json)
                .reportOutcome(broker.session(job.session()));
    JobReports.outcome(context.ui().err(), job);
    return exitCode(code == ExitCodes.DONE ? ExitCodes.INCOMPLETE : code);
  }

  /** The code, or that of an interruption if Ctrl-C cut the job short. */
  public int exitCode(int code) {
    return ctrlC.isDone() && code != ExitCodes.DONE ? ExitCodes.INTERRUPTED : code;
  }
}
