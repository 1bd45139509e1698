package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.dispatch.DispatchJob.StartSession;
import dev.rallish.jobs.dispatch.IssueJob.Commit;
import dev.rallish.jobs.dispatch.IssueJob.Committed;
import dev.rallish.jobs.dispatch.IssueJob.FetchIssue;
import dev.rallish.jobs.dispatch.IssueJob.FindPullRequest;
import dev.rallish.jobs.dispatch.IssueJob.IssueFetched;
import dev.rallish.jobs.dispatch.IssueJob.NoPullRequest;
import dev.rallish.jobs.dispatch.IssueJob.OpenPullRequest;
import dev.rallish.jobs.dispatch.IssueJob.OpenWorktree;
import dev.rallish.jobs.dispatch.IssueJob.PullRequest;
import dev.rallish.jobs.dispatch.IssueJob.Push;
import dev.rallish.jobs.dispatch.IssueJob.WorktreeOpened;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubPullRequest;
import dev.rallish.platform.github.Issue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Carries out the steps of {@link IssueJob}. */
record IssueWorker(IssueJob kind, DispatchContext dispatch) implements JobWorker {
  private static final String PRESET = "dispatch";

  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    return switch (step) {
      case FetchIssue _ -> fetch();
      case OpenWorktree _ -> openWorktree();
      case StartSession start ->
          dispatch.startSession(start, sessionRequest(), () -> assignment(start.subject()));
      case Commit _ -> commit();
      case FindPullRequest _ ->
          dispatch
              .repository()
              .github()
              .openPullFrom(branch())
              .map(IssueWorker::found)
              .orElse(new NoPullRequest());
      case Push _ -> push();
      case OpenPullRequest _ -> openPullRequest();
      default -> dispatch.take(step);
    };
  }

  private StepResult fetch() {
    DispatchRequest request = dispatch.request();
    GitHub github = dispatch.repository().github();
    Issue issue = openIssue(github, request.number());
    Optional<DispatchRecord.Subject> earlier =
        Optional.ofNullable(kind.order().earlier()).map(DispatchRecord::subject);
    DispatchCheckout checkout = dispatch.checkout();
    String branch =
        earlier
            .map(DispatchRecord.Subject::branch)
            .or(() -> preferOpen(checkout.branchesOf(issue.number()), github))
            .orElseGet(() -> newBranch(issue));
    Optional<GitHubPullRequest> pull = github.lastPullFrom(branch);
    if (request.feedback() == null && !request.prepare()) {
      pull.ifPresent(IssueWorker::requireOpen);
    }
    String base =
        Optional.ofNullable(request.base())
            .or(() -> earlier.map(DispatchRecord.Subject::base))
            .or(() -> pull.filter(GitHubPullRequest::open).map(GitHubPullRequest::base))
            .orElseGet(github::defaultBranch);
    return new IssueFetched(
        new DispatchRecord.Subject(
            DispatchView.Kind.ISSUE,
            issue.number(),
            issue.title(),
            issue.url(),
            base,
            branch,
            null,
            false,
            Map.of()),
        GitHubQuotes.task("issue.md", issue.number(), issue.title(), issue.body()),
        checkout.hasBranch(branch));
  }

  private static Issue openIssue(GitHub github, int number) {
    Issue issue = github.issue(number);
    if (issue.pull()) {
      throw Refusal.invalid(
          "#" + number + " is a pull request", "Review it with: rallish dispatch pr " + number);
    }
    if (!issue.open()) {
      throw Refusal.invalid(
          "issue #" + number + " is closed", "To work on it, first run: gh issue reopen " + number);
    }
    return issue;
  }

  /** Of several branches, the one that has an open pull request. */
  private static Optional<String> preferOpen(List<String> branches, GitHub github) {
    return branches.stream()
        .filter(branch -> branches.size() > 1 && github.openPullFrom(branch).isPresent())
        .findFirst()
        .or(() -> branches.stream().findFirst());
  }

  /**
   * An issue stays open when its pull request is rejected, or merged into a branch other than the
   * default.
   */
  private static void requireOpen(GitHubPullRequest pull) {
    if (!pull.open()) {
      throw Refusal.invalid(
          "this issue's pull request, #"
              + pull.number()
              + (pull.merged() ? ", is merged" : ", is closed"),
          (pull.merged()
                  ? "Close the issue."
                  : "Reopen it with gh pr reopen " + pull.number() + ".")
              + " For a new one, say what is left to do with --note.");
    }
  }

  private String newBranch(Issue issue) {
    Optional<String> slug = PublishedTexts.slug(issue.title());
    String branch = "rally/" + issue.number() + "-" + slug.orElse("issue");
    if (slug.isEmpty()) {
      dispatch.notice(
          "The title has no Latin letters or digits, so the branch is "
              + branch
              + ". The commit and the pull request keep the title.");
    }
    return branch;
  }

  private StartRequest sessionRequest() {
    return dispatch.sessionRequest(
        PRESET, dispatch.lane().get(IssueFetched.class).task(), dispatch.local());
  }

  private StepResult openWorktree() throws IOException {
    DispatchRecord.Subject issue = dispatch.lane().get(IssueFetched.class).subject();
    String branch = requireNonNull(issue.branch());
    DispatchCheckout checkout = dispatch.checkout();
    checkout.fetchBase(issue.base(), kind.order().ask().publish());
    checkout.open(branch);
    Session session =
        dispatch.earlierSession().filter(_ -> !dispatch.request().prepare()).orElse(null);
    if (session == null) {
      return new WorktreeOpened(null);
    }
    var last =
        new LastSession(
            session.id(),
            session.state(),
            dispatch.sameRequest(session, sessionRequest()),
            session.state() == State.COMPLETED
                && checkout
                    .taskCheckout(branch)
                    .matchesTree(session.progress().tree(), session.metadata().artifacts()),
            LastSession.spentItsOwnBudget(session));
    if (last.use(false) == LastSession.Use.KEEP_RESULT) {
      dispatch.notice(
          "The work of session " + last.id() + " is there already. To have more done, add --note.");
    }
    return new WorktreeOpened(last);
  }

  private StartOptions assignment(DispatchRecord.Subject issue) throws IOException {
    String feedback = dispatch.request().feedback();
    List<PromptSection> context =
        Stream.concat(
                dispatch.comments(dispatch.repository().github()).stream(),
                Stream.ofNullable(feedback).map(GitHubQuotes::feedback))
            .toList();
    TaskCheckout work = dispatch.checkout().taskCheckout(requireNonNull(issue.branch()));
    Optional<Session> earlier = dispatch.earlierSession();
    if (earlier.isPresent()) {
      work.deleteArtifacts(earlier.get().metadata().artifacts());
    }
    // So that the review covers all of the branch's changes, and not only this session's part.
    String base = work.baseTree();
    Origin origin =
        work.matchesTree(base, Map.of()) ? null : new Origin(null, 0, base, null, "", List.of());
    var startOptions =
        new StartOptions(
            new WorkLocation(kind.repo(), work.folder().toString(), work.branch(), true),
            Map.of(),
            context,
            origin);
    return dispatch.request().noPlan() || feedback != null
        ? startOptions.withPresetAdapter(IssueWorker::withoutPlanner)
        : startOptions;
  }

  private static Preset withoutPlanner(Preset preset) {
    String planner = requireNonNullElse(preset.rules().opener(), "planner");
    List<Role> others = preset.roles().stream().filter(role -> !role.id().equals(planner)).toList();
    return others.isEmpty() ? preset : preset.with(others);
  }

  private String branch() {
    return requireNonNull(kind.subject(dispatch.lane()).branch());
  }

  private StepResult commit() {
    Session session = dispatch.completedSession().session();
    DispatchCheckout checkout = dispatch.checkout();
    checkout.taskCheckout(branch()).requireAllWorkCommittable(session.metadata().artifacts());
    String commit =
        checkout.commit(
            branch(),
            session.progress().tree(),
            PublishedTexts.commit(kind.subject(dispatch.lane()), session));
    return new Committed(
        commit,
        checkout.taskCheckout(branch()).isAhead(),
        checkout.changes(session.metadata().artifacts()));
  }

  private StepResult push() {
    dispatch.checkout().push(dispatch.lane().get(Committed.class).commit(), branch());
    return new Done();
  }

  private StepResult openPullRequest() {
    GitHub github = dispatch.repository().github();
    DispatchRecord.Subject issue = kind.subject(dispatch.lane());
    String body =
        PublishedTexts.pullRequest(
            issue,
            dispatch.completedSession().session(),
            dispatch.lane().get(Committed.class).leftOut());
    return found(
        github
            .openPullFrom(branch())
            .orElseGet(
                () -> github.openDraft(branch(), issue.base(), PublishedTexts.title(issue), body)));
  }

  private static StepResult found(GitHubPullRequest pull) {
    return new PullRequest(pull.number(), pull.url(), pull.head());
  }
}
