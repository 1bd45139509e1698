package dev.rallish.jobs.dispatch;

import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes an issue to its worktree and its session, and the session's work to a pull request. */
record IssueJob(DispatchOrder order) implements DispatchJob {
  record FetchIssue() implements Step {}

  record IssueFetched(DispatchRecord.Subject subject, String task, boolean hadBranch)
      implements StepResult {}

  record OpenWorktree() implements Step {}

  record WorktreeOpened(@Nullable LastSession last) implements StepResult {}

  /** Commits the files that were reviewed. */
  record Commit() implements Step {}

  /** {@code ahead} is false if the branch has nothing that its base lacks. */
  record Committed(String commit, boolean ahead, List<String> leftOut) implements StepResult {}

  record FindPullRequest() implements Step {}

  record NoPullRequest() implements StepResult {}

  record Push() implements Step {}

  record OpenPullRequest() implements Step {}

  record PullRequest(int number, String url, String head) implements StepResult {}

  @Override
  public Next prepare(Lane lane, Lane.@Nullable Finished last) {
    if (last == null) {
      return Next.step(new FetchIssue());
    }
    if (!(last.result() instanceof WorktreeOpened opened)) {
      return Next.step(new OpenWorktree());
    }
    DispatchRecord.Subject issue = lane.get(IssueFetched.class).subject();
    if (order.request().prepare()) {
      return order.earlier() != null && order.hadFolder()
          ? nothingToDo()
          : Next.step(new Save(issue, null, null));
    }
    LastSession session = opened.last();
    if (session == null) {
      return Next.step(new StartSession(issue));
    }
    return switch (session.use(false)) {
      case START_ANOTHER -> Next.step(new StartSession(issue));
      case RESUME -> Next.step(new ContinueSession(issue, session.id(), true));
      case KEEP_RESULT, FOLLOW ->
          order.publishedBefore() && !order.ask().publish()
              ? nothingToDo()
              : Next.step(new ContinueSession(issue, session.id(), false));
    };
  }

  @Override
  public Step publish(Lane lane, Lane.Finished last) {
    return switch (last.step()) {
      case Commit _ -> afterCommit(lane, lane.get(Committed.class));
      case FindPullRequest _ ->
          last.result() instanceof PullRequest pull
                  && order.ask().note() != null
                  && pull.head().equals(lane.get(Committed.class).commit())
              ? save(
                  lane,
                  new DispatchRecord.Outcome(
                      "No file changed, so pull request #" + pull.number() + " is as it was.",
                      "Read why: rallish session log " + lane.get(SessionEnded.class).session(),
                      null,
                      pull.url(),
                      null))
              : new Push();
      case Push _ ->
          lane.latest(PullRequest.class).isPresent()
              ? published(lane, "It is pushed to pull request #")
              : new OpenPullRequest();
      case OpenPullRequest _ -> published(lane, "It is the draft pull request #");
      default -> new Commit();
    };
  }

  private Step afterCommit(Lane lane, Committed work) {
    if (!work.ahead()) {
      return save(
          lane, DispatchRecord.Outcome.of("No file changed, so there is nothing to commit."));
    }
    return order.ask().publish()
        ? new FindPullRequest()
        : save(
            lane,
            DispatchRecord.Outcome.of(
                "It is committed on "
                    + subject(lane).branch()
                    + ". Nothing was pushed."
                    + PublishedTexts.leftOut(work.leftOut())));
  }

  private Step published(Lane lane, String where) {
    PullRequest pull = lane.get(PullRequest.class);
    return save(
        lane,
        DispatchRecord.Outcome.done(
            where
                + pull.number()
                + "."
                + PublishedTexts.leftOut(lane.get(Committed.class).leftOut()),
            pull.url(),
            null));
  }

  @Override
  public @Nullable String newBranch(Lane lane) {
    return lane.latest(IssueFetched.class)
        .filter(issue -> !issue.hadBranch())
        .map(issue -> issue.subject().branch())
        .orElse(null);
  }

  @Override
  public String title() {
    return "issue #" + order.request().number();
  }
}
