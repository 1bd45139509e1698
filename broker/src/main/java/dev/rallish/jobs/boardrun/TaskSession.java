package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.RecentTurns;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.TestRun;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.boardrun.TaskSteps.ContinueSession;
import dev.rallish.jobs.boardrun.TaskSteps.StartSession;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.runner.JobSessions;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Starts or takes over one session of a task, reports its progress, and passes the task's new
 * comments on to it.
 */
final class TaskSession implements JobSessions.Observer {
  static final String RUN_LABEL = "run";
  private static final int TEST_OUTPUT_CHARS = 80;

  private final RunContext run;
  private final JobSessions sessions;
  private final TaskClaim claim;
  private final TaskCheckout checkout;
  private final String lane;
  private final Set<Change.Commented> told = new HashSet<>();
  private @Nullable String untoldNote;
  private @Nullable Session seen;

  TaskSession(TaskClaim claim, TaskCheckout checkout, String lane, @Nullable String note) {
    this.run = claim.run();
    this.sessions = run.job().sessions();
    this.claim = claim;
    this.checkout = checkout;
    this.lane = lane;
    this.untoldNote = note;
  }

  StepResult start(StartSession step) throws IOException, InterruptedException {
    Task task = claim.task();
    var startOptions =
        new StartOptions(
            new WorkLocation(
                run.options().root(), checkout.folder().toString(), checkout.branch(), true),
            Map.of("task", task.id(), RUN_LABEL, run.id()),
            TaskBrief.context(run.board().read(), task, untold(task), step.conflicts()),
            origin(step));
    SessionLog log =
        sessions.start(
            lane,
            run.options().session(TaskBrief.task(task), step.test(), turnLimit()),
            startOptions);
    return follow(log, task.title() + " (session " + log.session().id() + ")");
  }

  /** So that the review covers all of the task's changes, and not only this session's part. */
  private @Nullable Origin origin(StartSession step) {
    if (step.conflicts().isEmpty() && !checkout.isAhead()) {
      return null;
    }
    String base = checkout.baseTree();
    return claim
        .sessionIn(checkout, step.earlierSession())
        .map(earlier -> earlier.asOrigin(null, base))
        .orElseGet(() -> new Origin(null, 0, base, null, "", List.of()));
  }

  StepResult takeOver(ContinueSession step) throws InterruptedException {
    SessionLog log = run.jobs().sessions().find(step.session());
    Session session = log.session();
    Task task = claim.task();
    sessions.adopt(lane, session);
    task.comments().stream()
        .filter(comment -> comment.at().isBefore(session.metadata().updatedAt()))
        .forEach(told::add);
    if (step.resume()) {
      String note = Clip.tail(String.join("\n\n", untold(task)), TextLimits.MAX_NOTE_CHARS);
      sessions.resume(
          session.id(),
          step.moreBudget()
              ? turnLimit().over(Spending.onTopOf(session, run.terms().budget()))
              : turnLimit(),
          note.isEmpty() ? null : note);
    }
    seen = session;
    return follow(log, task.title() + " (session " + session.id() + " continues)");
  }

  private Budget turnLimit() {
    return new Budget(null, null, null, null, run.job().budget().limits().turnTimeoutMinutes());
  }

  /** What the agents have not been told yet. It then counts as told. */
  private List<String> untold(Task task) {
    List<String> lines =
        Stream.concat(
                task.comments().stream().filter(told::add).map(TaskBrief::line),
                Stream.ofNullable(untoldNote))
            .toList();
    untoldNote = null;
    return lines;
  }

  private StepResult follow(SessionLog log, String title) throws InterruptedException {
    String id = log.session().id();
    run.progress().started(id, claim.id(), title);
    try {
      claim.recordSession(id);
    } catch (RuntimeException e) {
      sessions.stop(log, "Its task was taken from the run.");
      run.jobs().sessions().awaitIdle(log);
      throw e;
    }
    return sessions.resultOf(sessions.follow(log, this));
  }

  @Override
  public Duration interval() {
    return TaskIntake.POLL_INTERVAL;
  }

  @Override
  public Runnable subscribe(Runnable wake) {
    return run.board().listen(wake);
  }

  @Override
  public void see(Session session) {
    Session before = seen;
    seen = session;
    session.recentTurns().turns().stream()
        .filter(turn -> before == null || turn.turn() > before.baton().turns())
        .forEach(this::report);
    TestRun tests = session.progress().tests();
    if (tests != null
        && !tests.passed()
        && (before == null || !tests.equals(before.progress().tests()))) {
      claim.post(
          RunNews.Kind.TURN, "the tests fail: " + Clip.tail(tests.output(), TEST_OUTPUT_CHARS));
    }
    Hold hold = session.hold();
    if (hold != null && (before == null || !hold.equals(before.hold()))) {
      claim.post(
          session.heldFor(SessionView.WaitingFor.APPROVAL)
              ? RunNews.Kind.NEEDS_HUMAN
              : session.heldFor(SessionView.WaitingFor.CEREMONY)
                  ? RunNews.Kind.TURN
                  : RunNews.Kind.NOTICE,
          "Its session waits ("
              + Json.word(hold.kind())
              + "). See: rallish session show "
              + session.id());
    }
    if (session.running()) {
      passOnComments(session.id());
    }
  }

  private void report(RecentTurns.RecordedTurn turn) {
    Report.Verdict verdict = turn.report().verdict();
    String what =
        verdict == null ? "" : verdict == Report.Verdict.APPROVE ? " approves" : " rejects";
    claim.post(RunNews.Kind.TURN, turn.role() + what + ": " + turn.report().summary());
  }

  private void passOnComments(String session) {
    try {
      for (String comment : untold(claim.task())) {
        run.jobs()
            .sessions()
            .say(
                session,
                new SayRequest(
                    Clip.head("On the task's thread, " + comment, TextLimits.MAX_NOTE_CHARS)));
      }
    } catch (Refusal e) {
      // The session has just ended, or somebody is half way through editing the board.
    }
  }
}
