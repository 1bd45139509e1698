package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;

import dev.rallish.engine.session.PromptSection;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Has a pull request reviewed by agents that can only read, and posts the review. */
record PullRequestJob(DispatchOrder order) implements DispatchJob {
  record FetchPullRequest() implements Step {}

  record PullRequestFetched(
      DispatchRecord.Subject subject, String task, boolean fork, @Nullable LastSession last)
      implements StepResult {}

  record CheckOut() implements Step {}

  record RunTests() implements Step {}

  /**
   * The result of the tests.
   *
   * @param report for the reviewers, or null if none were run
   * @param artifacts fingerprints of the files that they made
   */
  record TestsRan(@Nullable PromptSection report, Map<String, String> artifacts)
      implements StepResult {}

  record ReadReview() implements Step {}

  record Review(String text) implements StepResult {}

  record PostReview() implements Step {}

  record ReviewPosted(String url) implements StepResult {}

  @Override
  public Next prepare(Lane lane, Lane.@Nullable Finished last) {
    if (last == null) {
      return Next.step(new FetchPullRequest());
    }
    PullRequestFetched pull = lane.get(PullRequestFetched.class);
    return switch (last.result()) {
      case PullRequestFetched _ -> reuseOrCheckOut(pull.last());
      case TestsRan tests ->
          Next.step(new StartSession(pull.subject().withArtifacts(tests.artifacts())));
      default ->
          Next.step(
              order.request().prepare() ? new Save(pull.subject(), null, null) : new RunTests());
    };
  }

  /** A review is one short round, so an unfinished one is started again and not resumed. */
  private Next reuseOrCheckOut(@Nullable LastSession last) {
    if (last == null
        || order.request().prepare()
        || last.use(false) != LastSession.Use.KEEP_RESULT) {
      return Next.step(new CheckOut());
    }
    return order.publishedBefore()
        ? nothingToDo()
        : Next.step(
            new ContinueSession(requireNonNull(order.earlier()).subject(), last.id(), false));
  }

  @Override
  public Step publish(Lane lane, Lane.Finished last) {
    return switch (last.result()) {
      case Review review ->
          order.ask().publish()
              ? new PostReview()
              : save(
                  lane,
                  DispatchRecord.Outcome.done(
                      "It is reviewed. Nothing was posted.", null, review.text()));
      case ReviewPosted posted ->
          save(
              lane,
              DispatchRecord.Outcome.done(
                  "The review is posted.", posted.url(), lane.get(Review.class).text()));
      default -> new ReadReview();
    };
  }

  @Override
  public String title() {
    return "pull request #" + order.request().number();
  }
}
