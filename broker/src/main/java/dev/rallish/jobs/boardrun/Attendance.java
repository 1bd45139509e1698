package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.service.Assignment;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Limits;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Place;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.Talk;
import dev.rallish.engine.session.TestRun;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Starts or resumes one task's sessions, and stays with each until it stops. One thread uses it.
 */
final class Attendance {
  static final String RUN_LABEL = "run";
  private static final int TEST_OUTPUT_CHARS = 80;
  private static final Duration NO_LIMIT = Duration.ofDays(36_500);

  private final Site site;
  private final Sessions sessions;
  private final Claim claim;
  private final TaskCheckout checkout;
  private final Runnable save;

  /** What the person who last moved the task wrote, until the agents have been told. */
  private List<String> untold;

  private final Set<Change.Commented> told = new HashSet<>();

  /** {@code save} makes the run's totals last. */
  Attendance(Claim claim, TaskCheckout checkout, List<String> untold, Runnable save) {
    this.site = claim.site();
    this.sessions = site.works().sessions();
    this.claim = claim;
    this.checkout = checkout;
    this.untold = untold;
    this.save = save;
  }

  /** The task's latest session, if it is this home's and worked in the task's checkout. */
  Optional<SessionLog> find(@Nullable String id) {
    return Optional.ofNullable(id)
        .flatMap(sessions::lookUp)
        .filter(
            log -> {
              Place place = log.session().plan().place();
              return place != null && place.folder().equals(checkout.folder().toString());
            });
  }

  /** Whether the session would be started just so today. */
  boolean current(Session session) {
    Task task = claim.task();
    Plan plan = session.plan();
    String test = task.test() != null ? task.test() : site.terms().rules().testCommand();
    return site.terms().preset().equals(plan.preset())
        && plan.task().equals(Brief.task(task))
        && (Objects.equals(test, plan.rules().testCommand())
            || (test == null && site.terms().guessTests()));
  }

  SessionLog start(Task task, @Nullable Origin origin, List<String> conflicts) throws IOException {
    told.clear();
    var place =
        new Place(
            site.orders().root().toString(), checkout.folder().toString(), checkout.branch(), true);
    SessionLog log =
        sessions.start(
            site.orders().session(Brief.task(task), task.test(), turnLimit()),
            Caller.LOCAL,
            new Assignment(
                place,
                Map.of("task", task.id(), RUN_LABEL, site.id()),
                Brief.context(site.board().read(), task, news(task), conflicts),
                origin));
    site.purse().takeOn(log.session().id(), Purse.Share.NOTHING);
    return log;
  }

  private Budget turnLimit() {
    return new Budget(null, null, null, null, site.purse().budget().turnTimeoutMinutes());
  }

  /** Takes a session over as it is, running or not. */
  void adopt(Session session) {
    site.purse().takeOn(session.id(), Purse.Share.of(session));
    claim.task().comments().stream()
        .filter(comment -> comment.at().isBefore(session.annals().updatedAt()))
        .forEach(told::add);
  }

  /** With {@code afresh}, it gets the preset's budget again on top of what it has spent. */
  void resume(SessionLog log, boolean afresh) {
    String note = Clip.tail(String.join("\n\n", news(claim.task())), Limits.MAX_NOTE_CHARS);
    sessions.resume(
        log.session().id(),
        new ResumeRequest(
            afresh ? onTop(log.session()) : turnLimit(),
            note.isEmpty() ? null : note,
            site.orders().local().environment()),
        Caller.LOCAL);
  }

  private Budget onTop(Session session) {
    Budget more = site.terms().budget();
    BigDecimal minutes = BigDecimal.valueOf(session.spend().ran().toMinutes() + 1);
    return new Budget(
        more.maxTurns() == null ? null : more.maxTurns() + session.baton().turns(),
        more.maxTokens() == null ? null : more.maxTokens() + session.spend().total().totalTokens(),
        more.maxCostUsd() == null ? null : more.maxCostUsd().add(session.spend().knownCost()),
        more.deadlineMinutes() == null ? null : more.deadlineMinutes().add(minutes),
        site.purse().budget().turnTimeoutMinutes());
  }

  private List<String> news(Task task) {
    var news =
        new ArrayList<>(task.comments().stream().filter(told::add).map(Brief::line).toList());
    news.addAll(untold);
    untold = List.of();
    return news;
  }

  /** Returns once the session has stopped and its processes are gone, also if it throws. */
  Session stayWith(SessionLog log) throws InterruptedException {
    try (Subscription news = log.subscribe(false)) {
      Runnable deaf = site.board().listen(news::wake);
      var _ = site.halt().thenRun(news::wake);
      try {
        save.run();
        claim.record(log.session().id());
        follow(log, news);
      } finally {
        deaf.run();
        if (log.session().running()) {
          Command.Stop stop =
              site.halt()
                  .getNow(new Command.Stop(Halt.INTERRUPT, "Its task was taken from the run."));
          sessions.stop(log, stop.how(), stop.detail());
        }
        sessions.awaitIdle(log);
        site.purse().note(log.session());
      }
    }
    return log.session();
  }

  private void follow(SessionLog log, Subscription news) throws InterruptedException {
    int turns = log.session().baton().turns();
    Hold hold = null;
    TestRun tests = log.session().progress().tests();
    while (!site.halt().isDone()) {
      Session session = log.session();
      site.purse().note(session);
      for (Talk.Spoken spoken : session.talk().turns()) {
        if (spoken.turn() > turns) {
          Report.Verdict verdict = spoken.report().verdict();
          String what =
              verdict == null ? "" : verdict == Report.Verdict.APPROVE ? " approves" : " rejects";
          post(RunNews.Kind.TURN, spoken.role() + what + ": " + spoken.report().summary());
        }
      }
      turns = session.baton().turns();
      TestRun latest = session.progress().tests();
      if (latest != null && !latest.passed() && !latest.equals(tests)) {
        post(RunNews.Kind.TURN, "the tests fail: " + Clip.tail(latest.output(), TEST_OUTPUT_CHARS));
      }
      tests = latest;
      if (!session.running()) {
        return;
      }
      if (session.hold() != null && !session.hold().equals(hold)) {
        post(
            session.heldFor(SessionView.WaitingFor.APPROVAL)
                ? RunNews.Kind.NEEDS_HUMAN
                : RunNews.Kind.NOTICE,
            "Its session waits ("
                + Json.word(session.hold().kind())
                + "). See: rallish session show "
                + session.id());
      }
      hold = session.hold();
      passOnComments(log);
      news.awaitNews(NO_LIMIT);
    }
  }

  private void passOnComments(SessionLog log) {
    try {
      for (String comment : news(claim.task())) {
        log.submit(
            new Command.Say(
                Clip.head("On the task's thread, " + comment, Limits.MAX_NOTE_CHARS), null));
      }
    } catch (Refusal e) {
      // The session has just ended, or somebody is half way through editing the board.
    }
  }

  private void post(RunNews.Kind kind, String text) {
    site.bulletin().post(kind, claim.id(), text);
  }
}
