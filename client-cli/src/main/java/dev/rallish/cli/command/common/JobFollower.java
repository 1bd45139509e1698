package dev.rallish.cli.command.common;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.ui.JobReports;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.RunReports;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Shows a job's progress until it ends. The job runs in the daemon, so it continues if this command
 * is killed.
 */
public final class JobFollower {
  private static final int RECONNECTS = 5;

  private final CommandContext context;
  private final boolean json;
  private final CompletableFuture<Void> ctrlC = new CompletableFuture<>();
  private final Map<String, SessionView> shown = new HashMap<>();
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
    } else if (!shown.containsKey(news.session())) {
      try {
        shown.put(news.session(), new SessionFollower(context, broker, json).show(news.session()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** A session as it ended, if this has shown it. The daemon may have stopped since. */
  Optional<SessionView> shown(@Nullable String id) {
    return Optional.ofNullable(id).map(shown::get);
  }

  /** The daemon that answered last. */
  public BrokerClient broker() {
    return broker;
  }

  /**
   * Reports a job that did not get to its result, through the session that stopped it if there is
   * one. Returns the exit code.
   */
  public int reportIncomplete(JobView job) {
    if (job.problem() != null) {
      throw Refusal.of(job.problem());
    }
    Optional<SessionView> session = shown(job.session()).or(() -> askFor(job.session()));
    int code = ExitCodes.of(session.map(SessionView::state).orElse(job.state()));
    if (session.isPresent() && job.state() != State.INTERRUPTED) {
      new SessionFollower(context, broker, json).reportOutcome(session.get());
    } else if (json) {
      // For people, the job's own advice is enough: it resumes the session too.
      context.ui().json(session.isPresent() ? session.get() : job);
    }
    JobReports.outcome(context.ui().err(), job);
    return exitCode(code == ExitCodes.DONE ? ExitCodes.INCOMPLETE : code);
  }

  private Optional<SessionView> askFor(@Nullable String session) {
    try {
      return session == null ? Optional.empty() : Optional.of(broker.session(session));
    } catch (IOException | Refusal e) {
      return Optional.empty();
    }
  }

  /** The code, or that of an interruption if Ctrl-C cut the job short. */
  public int exitCode(int code) {
    return ctrlC.isDone() && code != ExitCodes.DONE ? ExitCodes.INTERRUPTED : code;
  }
}
