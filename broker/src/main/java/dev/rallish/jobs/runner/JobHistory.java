package dev.rallish.jobs.runner;

import dev.rallish.contract.JobView;
import dev.rallish.contract.Refusal;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Spending;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Shows a home's jobs to people, and deletes the logs that are no longer of use. */
public record JobHistory(JobRunner runner) {

  public JobView show(String id) {
    return view(runner.find(id));
  }

  /**
   * The running jobs and this many of the latest, newest first. One whose log is damaged is left
   * out, and named in the daemon's log.
   */
  public List<JobView> list(int latest) {
    if (latest < 0) {
      throw Refusal.invalid("latest is " + latest, "Give zero or more.");
    }
    return Stream.concat(
            runner.running().stream().map(RunningJob::id),
            runner.store().ids().reversed().stream().limit(latest))
        .distinct()
        .flatMap(id -> runner.lookUpIfReadable(id).stream())
        .sorted(Comparator.comparing(Job::createdAt).thenComparing(Job::id).reversed())
        .map(this::view)
        .toList();
  }

  public JobView view(Job job) {
    JobOutcome outcome = job.ending() == null ? null : job.ending().outcome();
    Spending total = runner.spending(job);
    return new JobView(
        job.id(),
        runner.format().nameOf(job.kind()),
        job.kind().title(),
        job.kind().repo(),
        job.state(),
        outcome == null ? null : outcome.detail(),
        outcome == null ? null : outcome.hint(),
        outcome == null ? null : outcome.problem(),
        outcome == null ? job.main().session() : outcome.session(),
        List.copyOf(job.sessions().keySet()),
        outcome == null ? null : outcome.result(),
        total.turns(),
        total.usage(),
        total.knownCost(),
        job.terms().budget(),
        job.createdAt(),
        job.updatedAt());
  }

  /** Deletes the logs of the jobs that ended at least this long ago, and have no session left. */
  public void prune(Duration age) throws IOException {
    Instant latest = runner.tools().clock().wall().minus(age);
    for (String id : runner.store().ids()) {
      if (runner
          .lookUpIfReadable(id)
          .filter(job -> job.ending() != null && !job.updatedAt().isAfter(latest))
          .filter(
              job ->
                  job.sessions().keySet().stream()
                      .allMatch(session -> runner.sessions().lookUp(session).isEmpty()))
          .isPresent()) {
        runner.inMemory(id).ifPresent(runner::discard);
        runner.store().delete(id);
      }
    }
  }
}
