package dev.rallish.jobs.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.dispatch.DispatchJob.ContinueSession;
import dev.rallish.jobs.dispatch.DispatchJob.Save;
import dev.rallish.jobs.dispatch.DispatchJob.StartSession;
import dev.rallish.jobs.dispatch.DispatchJob.Undo;
import dev.rallish.jobs.runner.JobSimulation;
import dev.rallish.platform.config.Config;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DispatchSimulationTest {
  @ParameterizedTest
  @EnumSource
  void completedWorkIsAlwaysRecordedAndNothingElseIsPublished(DispatchView.Kind kind) {
    assertThat(JobSimulation.run(random -> new ModelDispatch(random, kind)))
        .contains(State.COMPLETED, State.FAILED, State.INTERRUPTED);
  }

  private static final class ModelDispatch implements JobSimulation.World {
    private final Random random;
    private final DispatchOrder order;
    private final DispatchRecord.Subject subject;
    private final LastSession last;
    private SessionEnded session;
    private Save saved;
    private boolean pushed;
    private boolean published;
    private boolean undone;

    ModelDispatch(Random random, DispatchView.Kind kind) {
      this.random = random;
      subject =
          new DispatchRecord.Subject(
              kind, 7, "Title", "url", "main", "rally/7", "head", false, Map.of());
      var request =
          new DispatchRequest(
              kind,
              7,
              null,
              null,
              null,
              random.nextBoolean(),
              false,
              random.nextInt(8) == 0,
              false,
              null,
              false,
              null);
      last =
          random.nextBoolean()
              ? null
              : new LastSession(
                  "s",
                  random.nextBoolean() ? State.COMPLETED : State.INTERRUPTED,
                  random.nextInt(4) > 0,
                  true,
                  false);
      Optional<DispatchRecord> earlier =
          Optional.ofNullable(last)
              .map(
                  _ ->
                      new DispatchRecord(
                          1,
                          "/srv/app",
                          subject,
                          new DispatchRecord.Options(false, null, null, null),
                          "s",
                          null,
                          false,
                          Instant.EPOCH));
      order =
          DispatchOrder.of(
              Path.of("/srv/app"),
              request,
              earlier,
              last != null,
              new Config.Dispatch(false, false));
    }

    @Override
    public JobKind kind() {
      return order.kind();
    }

    @Override
    public List<Class<?>> holders() {
      return List.of(DispatchJob.class, kind().getClass());
    }

    @Override
    public boolean resumedAfterACrash() {
      return false;
    }

    @Override
    public void starting(Job job, String lane, Step step) {
      switch (step) {
        case StartSession _, ContinueSession _ -> {
          assertThat(job.stopping() || order.request().prepare()).isFalse();
          assertThat(step instanceof StartSession || last.sameRequest())
              .as("only a session for the same request is used again")
              .isTrue();
        }
        case IssueJob.Commit _, PullRequestJob.ReadReview _ ->
            assertThat(session.completed()).isTrue();
        case IssueJob.Push _, PullRequestJob.PostReview _ ->
            assertThat(order.ask().publish() && session.completed()).isTrue();
        case IssueJob.OpenPullRequest _ -> assertThat(pushed).isTrue();
        case Undo _ -> assertThat(job.main().latest(SessionEnded.class)).isEmpty();
        default -> {}
      }
    }

    @Override
    public StepResult take(Job job, String lane, Step step) {
      if (!(step instanceof Save || step instanceof Undo)
          && session == null == random.nextBoolean()
          && random.nextInt(6) == 0) {
        return JobSimulation.refusal(random);
      }
      return switch (step) {
        case IssueJob.FetchIssue _ -> new IssueJob.IssueFetched(subject, "task", false);
        case IssueJob.OpenWorktree _ -> new IssueJob.WorktreeOpened(last);
        case PullRequestJob.FetchPullRequest _ ->
            new PullRequestJob.PullRequestFetched(subject, "task", false, last);
        case PullRequestJob.RunTests _ ->
            job.stopping() ? null : new PullRequestJob.TestsRan(null, Map.of());
        case StartSession _, ContinueSession _ -> runSession(job);
        case IssueJob.Commit _ -> new IssueJob.Committed("c", true, List.of());
        case IssueJob.FindPullRequest _ ->
            published ? new IssueJob.PullRequest(8, "url", "c") : new IssueJob.NoPullRequest();
        case PullRequestJob.ReadReview _ -> new PullRequestJob.Review("Fine.");
        case IssueJob.OpenPullRequest _, PullRequestJob.PostReview _ -> {
          published = true;
          yield step instanceof IssueJob.OpenPullRequest
              ? new IssueJob.PullRequest(8, "url", "c")
              : new PullRequestJob.ReviewPosted("url");
        }
        default -> {
          pushed |= step instanceof IssueJob.Push;
          undone |= step instanceof Undo;
          saved = step instanceof Save save ? save : saved;
          yield new Done();
        }
      };
    }

    private StepResult runSession(Job job) {
      if (session == null && !job.stopping()) {
        session = JobSimulation.session(random, "s");
      }
      return session;
    }

    @Override
    public void ended(Job job) {
      boolean completed =
          job.main().latest(SessionEnded.class).filter(SessionEnded::completed).isPresent();
      if (completed) {
        assertThat(saved.outcome()).isNotNull();
        assertThat(job.state() == State.COMPLETED).isEqualTo(saved.outcome().fault() == null);
        assertThat(saved.outcome().published() != null)
            .isEqualTo(order.ask().publish() && job.state() == State.COMPLETED);
      } else if (job.main().latest(Refused.class).isPresent()) {
        assertThat(undone).isTrue();
      }
      assertThat(published && !completed).isFalse();
    }
  }
}
