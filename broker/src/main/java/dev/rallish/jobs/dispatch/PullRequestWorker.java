package dev.rallish.jobs.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.Budget;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.runner.Shell;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.SessionSettings;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.dispatch.DispatchJob.StartSession;
import dev.rallish.jobs.dispatch.PullRequestJob.CheckOut;
import dev.rallish.jobs.dispatch.PullRequestJob.FetchPullRequest;
import dev.rallish.jobs.dispatch.PullRequestJob.PostReview;
import dev.rallish.jobs.dispatch.PullRequestJob.PullRequestFetched;
import dev.rallish.jobs.dispatch.PullRequestJob.ReadReview;
import dev.rallish.jobs.dispatch.PullRequestJob.Review;
import dev.rallish.jobs.dispatch.PullRequestJob.ReviewPosted;
import dev.rallish.jobs.dispatch.PullRequestJob.RunTests;
import dev.rallish.jobs.dispatch.PullRequestJob.TestsRan;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.github.Comment;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubPullRequest;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/** Carries out the steps of {@link PullRequestJob}. */
record PullRequestWorker(PullRequestJob kind, DispatchContext dispatch) implements JobWorker {
  private static final String PRESET = "pr-review";
  private static final int MAX_DIFF_BYTES = 200 << 10;

  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    return switch (step) {
      case FetchPullRequest _ -> fetch();
      case CheckOut _ -> checkOut();
      case RunTests _ -> runTests();
      case StartSession start ->
          dispatch.startSession(
              start, reviewRequest(fetched().task(), fetched().fork()), this::assignment);
      case ReadReview _ -> readReview();
      case PostReview _ -> postReview();
      default -> dispatch.take(step);
    };
  }

  private PullRequestFetched fetched() {
    return dispatch.lane().get(PullRequestFetched.class);
  }

  private StepResult fetch() {
    GitHubPullRequest pull = openPull(dispatch.repository().github(), dispatch.request().number());
    boolean disarmed = pull.fork() && !dispatch.request().runFork();
    String head = dispatch.checkout().fetchPull(pull.number());
    String task = GitHubQuotes.task("pull.md", pull.number(), pull.title(), pull.body());
    var subject =
        new DispatchRecord.Subject(
            DispatchView.Kind.PR,
            pull.number(),
            pull.title(),
            pull.url(),
            pull.base(),
            null,
            head,
            disarmed,
            Map.of());
    LastSession last =
        dispatch
            .earlierSession()
            .map(session -> lastSession(session, subject, reviewRequest(task, pull.fork())))
            .orElse(null);
    if (last != null
        && !dispatch.request().prepare()
        && last.use(false) == LastSession.Use.KEEP_RESULT) {
      dispatch.notice(
          "Session "
              + last.id()
              + " has reviewed this commit already. To have it done again, add --note.");
    }
    return new PullRequestFetched(subject, task, pull.fork(), last);
  }

  private LastSession lastSession(
      Session session, DispatchRecord.Subject now, StartRequest request) {
    DispatchRecord earlier = requireNonNull(kind.order().earlier());
    boolean sameFiles =
        dispatch.checkout().exists()
            && Objects.equals(now.head(), earlier.subject().head())
            && now.disarmed() == earlier.subject().disarmed();
    // The tests run before the session, so only the dispatch's record knows their command.
    String test = kind.order().ask().test();
    boolean sameTests = test == null || now.disarmed() || test.equals(earlier.ask().test());
    StartRequest untested =
        request.toBuilder().local(requireNonNull(request.local()).withTest(null)).build();
    return new LastSession(
        session.id(),
        session.state(),
        sameFiles && sameTests && dispatch.sameRequest(session, untested),
        sameFiles,
        false);
  }

  private static GitHubPullRequest openPull(GitHub github, int number) {
    GitHubPullRequest pull = github.pull(number);
    if (pull.merged()) {
      throw Refusal.invalid(
          "pull request #" + number + " is merged",
          "There is nothing left to review. See the open ones with: gh pr list");
    }
    if (!pull.open()) {
      throw Refusal.invalid(
          "pull request #" + number + " is closed",
          "To review it, first run: gh pr reopen " + number);
    }
    return pull;
  }

  private StepResult checkOut() throws IOException {
    DispatchRecord.Subject pull = fetched().subject();
    DispatchRecord earlier = kind.order().earlier();
    dispatch.checkout().fetchBase(requireNonNullElse(dispatch.request().base(), pull.base()), true);
    dispatch
        .checkout()
        .openPull(pull.disarmed(), earlier == null ? Map.of() : earlier.subject().artifacts());
    if (pull.disarmed()) {
      dispatch.notice(
          "It comes from a fork, so its tests are not run, and its hidden files, links and agent settings are not checked out. --run-fork allows them.");
    }
    return new Done();
  }

  private StepResult runTests() throws IOException {
    SessionSettings settings =
        dispatch
            .sessions()
            .dryRun(
                dispatch.sessionRequest(PRESET, fetched().task(), dispatch.local()), Caller.LOCAL);
    DispatchCheckout checkout = dispatch.checkout();
    Optional<String> command =
        Optional.ofNullable(settings.rules().testCommand())
            .or(
                () ->
                    dispatch.local().test() == null
                        ? SessionSettings.detectTestCommand(
                            checkout.folder(), dispatch.repository().environment())
                        : Optional.empty())
            .filter(_ -> !fetched().subject().disarmed());
    PromptSection report = command.isEmpty() ? null : test(command.get(), settings);
    return new TestsRan(
        report,
        checkout.changes(Map.of()).stream()
            .distinct()
            .collect(
                toMap(path -> path, path -> Fingerprints.of(checkout.folder().resolve(path)))));
  }

  private PromptSection test(String command, SessionSettings settings) throws IOException {
    RunningJob job = dispatch.job();
    Shell.Result result =
        new Shell(
                dispatch.repository().tools().launcher(),
                job.environment(),
                requireNonNullElse(dispatch.local().env(), List.of()))
            .run(
                command,
                dispatch.checkout().folder(),
                Map.of(),
                Budget.duration(settings.rules().testTimeoutMinutes()),
                job.stopSignal());
    if (!result.passed() && job.job().stopping()) {
      throw new CancellationException();
    }
    String verdict =
        "rallish ran `"
            + job.environment().redactor().redact(command)
            + "`, and it "
            + (result.passed() ? "passes." : "FAILS.");
    dispatch.notice(verdict);
    return new PromptSection(
        "tests",
        "Its tests",
        verdict + (result.passed() ? "" : "\n\n" + Prompts.fenced("text", result.output())),
        null);
  }

  private StartRequest reviewRequest(String task, boolean fork) {
    StartRequest.Local asked = dispatch.local();
    Teamwork team = asked.team();
    if (fork) {
      // What a stranger's text makes an agent decide must not become the team's memory.
      team =
          team != null && team.use() == Teamwork.Use.ROUTE
              ? new Teamwork(Teamwork.Use.TRIAL, team.member(), null, null)
              : Teamwork.of(Teamwork.Use.NONE);
    }
    return dispatch.sessionRequest(PRESET, task, asked.withTest("").with(team));
  }

  private StartOptions assignment() {
    DispatchCheckout checkout = dispatch.checkout();
    boolean disarmed = fetched().subject().disarmed();
    var context = new ArrayList<PromptSection>();
    dispatch.comments(dispatch.repository().github()).ifPresent(context::add);
    Stream.ofNullable(dispatch.request().feedback())
        .forEach(
            note ->
                context.add(
                    new PromptSection("task", "What the user wants looked at", note, null)));
    context.add(diff(checkout, disarmed, dispatch.repository().environment().redactor()));
    Stream.ofNullable(dispatch.lane().get(TestsRan.class).report()).forEach(context::add);
    return new StartOptions(
            new WorkLocation(kind.repo(), checkout.folder().toString(), null, false),
            Map.of(),
            context,
            null)
        .withPresetAdapter(preset -> ReadOnlyPreset.of(preset, disarmed ? checkout.folder() : null))
        .withoutCeremonies();
  }

  private static PromptSection diff(
      DispatchCheckout checkout, boolean disarmed, Redactor redactor) {
    var start = new FirstBytes();
    checkout.writePullDiff(start);
    return new PromptSection(
        "diff",
        "What it changes",
        (disarmed ? GitHubQuotes.text("disarmed.md") + "\n\n" : "")
            + Prompts.fenced("diff", redactor.redact(start.toString(UTF_8)))
            + (start.size() < MAX_DIFF_BYTES
                ? ""
                : "\n\nThe diff is cut here. Read the other files that its first lines name, and say in your review that it was cut."),
        null);
  }

  /** Keeps the start of what is written to it. */
  private static final class FirstBytes extends ByteArrayOutputStream {
    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      super.write(bytes, offset, Math.min(length, MAX_DIFF_BYTES - size()));
    }
  }

  private StepResult readReview() {
    var byRole = new LinkedHashMap<String, String>();
    dispatch
        .completedSession()
        .replay(
            (before, event, _) -> {
              if (event instanceof Event.TurnFinished turn
                  && !before.plan().role(turn.role()).specialist()) {
                byRole.put(turn.role(), reviewIn(turn));
              }
            });
    String review = String.join("\n\n---\n\n", byRole.values()).strip();
    if (review.isEmpty()) {
      throw Refusal.failed("the agent gave no review", "Dispatch it again, with --note.");
    }
    return new Review(review);
  }

  private static String reviewIn(Event.TurnFinished turn) {
    String prose = ReportBlock.proseOf(turn.message()).strip();
    Report.Verdict verdict = turn.report().verdict();
    String heading =
        verdict == null
            ? ""
            : verdict == Report.Verdict.APPROVE ? "**Looks good.**\n\n" : "**Needs changes.**\n\n";
    return heading
        + (prose.length() >= turn.report().summary().length() ? prose : turn.report().summary());
  }

  private StepResult postReview() {
    DispatchRecord.Subject pull = kind.subject(dispatch.lane());
    String head = requireNonNull(pull.head());
    Session session = dispatch.completedSession().session();
    GitHub github = dispatch.repository().github();
    return new ReviewPosted(
        github.reviews(pull.number()).stream()
            .filter(
                review ->
                    review.commit().equals(head)
                        && review.text().contains(PublishedTexts.signature(session.id())))
            .map(Comment::url)
            .findFirst()
            .orElseGet(
                () ->
                    github.review(
                        pull.number(),
                        head,
                        PublishedTexts.review(dispatch.lane().get(Review.class).text(), session))));
  }
}
