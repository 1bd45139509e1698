package dev.rallish.engine.session;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Tracks a session's events independently of the session, and fails on the first event that breaks
 * an invariant.
 */
final class InvariantChecker {
  private final Plan plan;
  private Budget budget;
  private String holder;
  private boolean working;
  private boolean running = true;
  private int turns;
  private long recordedTokens;
  private long openTokens;
  private BigDecimal recordedCost = BigDecimal.ZERO;
  private Duration ran = Duration.ZERO;
  private boolean waitingForPerson;
  private String tree;
  private String editor;
  private String passedTree;
  private boolean approved;
  private boolean done;
  private boolean queued;
  private boolean inCeremonies;
  private int passages;
  private boolean confined;

  private final Set<String> authors = new HashSet<>();
  private final Set<String> barred = new HashSet<>();
  private boolean lockedOut;
  private boolean namedByAPerson;

  InvariantChecker(Event.Created created) {
    plan = created.plan();
    budget = created.budget();
    tree = created.tree();
    inCeremonies = created.hold() != null;
    passages = plan.context().size();
    pass(plan.first());
  }

  void onEvent(Event event, Now now) {
    if (running && !waitingForPerson && !queued && !inCeremonies) {
      ran = ran.plus(now.sinceLastEvent());
    }
    switch (event) {
      case Event.TurnStarted e -> {
        confined = plan.role(e.role()).reviews() && e.engine().runtime().equals("codex");
        takeTurn(e.role(), e.turn());
        working = true;
        observe(e.tree());
      }
      case Event.UsageReported e -> openTokens = e.usage().totalTokens();
      case Event.TurnFinished e -> finished(e);
      case Event.TurnAborted e -> {
        assertThat(working).isTrue();
        leave(e.role(), e.tree(), e.usage());
      }
      case Event.TestsRan e -> {
        observe(e.run().tree());
        passedTree = e.run().passed() ? e.run().tree() : null;
        observe(e.treeAfter());
      }
      case Event.ScratchCompacted e -> recordUsage(e.usage());
      case Event.BatonPassed e -> pass(e.to());
      case Event.BatonTaken e -> {
        assertThat(running && plan.role(holder).live()).isTrue();
        confined = false;
        leave(e.from(), e.tree(), Usage.NONE);
        pass(e.to());
        namedByAPerson = true;
      }
      case Event.Resumed e -> {
        if (lockedOut) {
          barred.clear();
          authors.clear();
        }
        running = true;
        budget = e.budget();
        observe(e.tree());
      }
      case Event.Briefed e -> {
        assertThat(running).as("a briefing of a stopped session").isTrue();
        assertThat(inCeremonies || !e.context().isEmpty() || !e.budget().equals(budget))
            .as("a briefing that changes nothing")
            .isTrue();
        assertThat(passages + e.context().size()).as("conclusions told twice").isLessThan(2);
        assertThat(e.budget().atMost(budget))
            .as("ceremonies raised the budget")
            .isEqualTo(e.budget());
        inCeremonies = false;
        budget = e.budget();
        passages += e.context().size();
      }
      case Event.Held _ -> {
        assertThat(inCeremonies).as("another hold replaced the wait for ceremonies").isFalse();
        queued = true;
      }
      case Event.Released _ -> queued = false;
      case Event.Rewound e -> observe(e.tree());
      case Event.Ended e -> ended(e);
      default -> {}
    }
  }

  /** The session's figures must match the checker's figures. */
  void compare(Session session) {
    SessionView view = SessionViews.of(session);
    assertThat(view.turns()).isEqualTo(turns);
    assertThat(view.usage().totalTokens()).isEqualTo(recordedTokens + openTokens);
    assertThat(view.holder()).isEqualTo(running ? holder : null);
    assertThat(session.spend().ran()).isEqualTo(ran);
    assertThat(view.budget()).isEqualTo(budget);
    assertThat(view.waitingFor() == SessionView.WaitingFor.CEREMONY).isEqualTo(inCeremonies);
    assertThat(session.plan().context()).hasSize(passages);
  }

  private void pass(String to) {
    assertThat(working).as("the baton moved during a turn").isFalse();
    namedByAPerson &= to.equals(holder);
    holder = to;
    waitingForPerson = plan.role(to).live() && !plan.rally();
  }

  private void takeTurn(String role, int turn) {
    assertThat(queued).as("a turn in the queue").isFalse();
    assertThat(inCeremonies).as("a turn before the ceremonies were over").isFalse();
    assertThat(running && !working).as("a second holder, or a turn after the end").isTrue();
    assertThat(role).isEqualTo(holder);
    assertThat(turn).isEqualTo(turns + 1);
    assertThat(barred.contains(role) && !namedByAPerson)
        .as("a turn of an author who is locked out")
        .isFalse();
    assertThat((long) turns).isLessThan(budget.maxTurns());
    assertThat(recordedTokens).isLessThan(budget.maxTokens());
    assertThat(recordedCost).isLessThan(budget.maxCostUsd());
    assertThat(ran).isLessThan(Budget.duration(budget.deadlineMinutes()));
  }

  private void finished(Event.TurnFinished turn) {
    if (plan.role(turn.role()).live()) {
      confined = false;
      takeTurn(turn.role(), turn.turn());
    } else {
      assertThat(working).isTrue();
    }
    boolean sameTree = turn.tree().equals(tree);
    leave(turn.role(), turn.tree(), turn.usage());
    turns++;
    waitingForPerson = false;
    boolean reviewer =
        plan.roles().stream().noneMatch(Role::reviews) || plan.role(turn.role()).reviews();
    approved |=
        turn.report().verdict() == Report.Verdict.APPROVE
            && reviewer
            && sameTree
            && !turn.role().equals(editor);
    approved &= !(turn.report().verdict() == Report.Verdict.REJECT && reviewer);
    done |= turn.report().status() == Report.Status.DONE;
    if (plan.rules().lockout()
        && plan.role(turn.role()).doesWork()
        && (!sameTree || turn.report().status() == Report.Status.DONE)) {
      authors.add(turn.role());
    }
    boolean wroteWhileReadOnly = !sameTree && !plan.role(turn.role()).live();
    if (turn.report().verdict() == Report.Verdict.REJECT && reviewer && !wroteWhileReadOnly) {
      barred.addAll(authors);
      authors.clear();
    }
    if (plan.role(turn.role()).specialist()) {
      assertThat(turn.report())
          .as("a specialist gives only an answer")
          .isEqualTo(Report.of(turn.report().summary()));
    }
  }

  private void leave(String role, String now, Usage usage) {
    assertThat(role).isEqualTo(holder);
    working = false;
    queued = false;
    recordUsage(usage);
    if (!now.equals(tree)) {
      observe(now);
      editor = confined ? editor : role;
    }
  }

  private void observe(String now) {
    if (!now.equals(tree)) {
      tree = now;
      approved = false;
      done = false;
      editor = editor != null && plan.role(editor).reviews() ? null : editor;
    }
  }

  private void recordUsage(Usage usage) {
    assertThat(usage.totalTokens())
        .as("reported usage was dropped")
        .isGreaterThanOrEqualTo(openTokens);
    recordedTokens += usage.totalTokens();
    recordedCost = recordedCost.add(requireNonNullElse(usage.costUsd(), BigDecimal.ZERO));
    openTokens = 0;
  }

  private void ended(Event.Ended ended) {
    assertThat(working).as("ended with an agent still working").isFalse();
    running = false;
    queued = false;
    inCeremonies = false;
    lockedOut = ended.reason() == Reason.LOCKED_OUT;
    if (ended.reason() == Reason.AGENT_BLOCKED) {
      pass(holder);
    }
    List<ExitCondition> goals = plan.rules().exitWhen();
    if (ended.state() == State.COMPLETED && plan.rules().hasGoals()) {
      assertThat(ended.reason()).isEqualTo(Reason.GOALS_MET);
      assertThat(approved || done).as("nobody claimed this tree").isTrue();
      assertThat(!goals.contains(ExitCondition.TESTS_PASS) || tree.equals(passedTree))
          .as("this tree was not tested")
          .isTrue();
      assertThat(!goals.contains(ExitCondition.REVIEWER_APPROVED) || approved)
          .as("this tree was not approved")
          .isTrue();
      assertThat(!goals.contains(ExitCondition.AGENT_DONE) || done)
          .as("this tree was not reported done")
          .isTrue();
    }
  }
}
