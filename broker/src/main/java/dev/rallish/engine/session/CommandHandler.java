package dev.rallish.engine.session;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.Usage;
import dev.rallish.engine.scratch.Scratchpad;
import dev.rallish.engine.session.Baton.Stage;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Computes the events for one command. Each event is applied when it is added, so the next rule
 * sees it.
 */
final class CommandHandler {
  private static final int MAX_ANSWER_CHARS = 4_000;
  private final Now now;
  private final List<Event> events = new ArrayList<>();
  private Session session;

  CommandHandler(Session session, Now now) {
    this.session = session;
    this.now = now.afterEvent();
  }

  List<Event> on(Command command) {
    switch (command) {
      case Command.BeginTurn c -> begin(c);
      case Command.ReportUsage c -> {
        require(working() || session.due() == Session.Due.COMPACTION, command);
        add(new Event.UsageReported(c.usage(), c.model()));
      }
      case Command.ReportDenial c ->
          add(new Event.ToolDenied(baton().turn(), baton().holder(), c.call()));
      case Command.Notify c -> add(new Event.Noticed(c.text()));
      case Command.FinishTurn c -> finish(c);
      case Command.PassBaton c -> pass(c);
      case Command.TakeBaton c -> take(c);
      case Command.LeaveTurn c -> leave(c);
      case Command.AbortTurn c -> abort(c);
      case Command.RecordTests c -> {
        require(session.due() == Session.Due.TESTS, command);
        add(new Event.TestsRan(c.run(), c.treeAfter(), c.artifacts()));
      }
      case Command.AbortTests c -> add(new Event.TestsAborted(c.artifacts()));
      case Command.RecordSummary c -> {
        require(session.due() == Session.Due.COMPACTION, command);
        compact(c.summary());
      }
      case Command.Recover c -> closeWork(c.why(), c.tree());
      case Command.Advance _ -> {}
      case Command.Say c -> say(c);
      case Command.Queue c -> HoldRules.queue(session, c.waits()).forEach(this::add);
      case Command.Brief c -> HoldRules.brief(session, c).ifPresent(this::add);
      case Command.Limited c -> {
        require(session.due() == Session.Due.TURN && !working(), command);
        add(HoldRules.limited(session, c));
      }
      case Command.LimitReset _ ->
          add(new Event.Released(SessionView.WaitingFor.RATE_LIMIT, true, ""));
      case Command.AskApproval c -> {
        require(working() && session.hold() == null, command);
        add(new Event.Held(new Hold(SessionView.WaitingFor.APPROVAL, c.until(), c.call())));
      }
      case Command.Answer c -> add(HoldRules.answer(session, c));
      case Command.Stop c -> stop(c);
      case Command.Resume c -> resume(c);
      case Command.Rewind c -> rewind(c);
    }
    if (!neverAdvances(command)) {
      advance();
    }
    return events;
  }

  /**
   * These commands may arrive while tests or a summarizer run. They never end the session, even if
   * a budget is spent: the runner first stops the process, and then reports that.
   */
  private boolean neverAdvances(Command command) {
    return switch (command) {
      case Command.ReportUsage _,
          Command.ReportDenial _,
          Command.Notify _,
          Command.Say _,
          Command.Brief _,
          Command.Queue _ ->
          true;
      case Command.PassBaton _ -> events.isEmpty();
      default -> false;
    };
  }

  /** Advances the session as far as possible without the runner. */
  private void advance() {
    if (!session.running() || session.hold() != null || working()) {
      return;
    }
    if (baton().stage() == Stage.READY) {
      EndingRules.byBudget(session).ifPresent(this::add);
      return;
    }
    boolean untested = session.progress().testsDue();
    if (untested && !session.budgetStatus().deadlinePassed()) {
      return;
    }
    Optional<Event.Ended> ending =
        untested ? EndingRules.byBudget(session) : EndingRules.afterTurn(session);
    Rules rules = session.plan().rules();
    if (session.recentTurns().scratch().exceeds(rules.scratchMaxBytes())) {
      if (ending.isEmpty() && rules.summarizeWith() != null) {
        return;
      }
      compact(null);
    }

    add(ending.isPresent() ? ending.get() : new Event.BatonPassed(TurnOrder.next(session)));
  }

  private void begin(Command.BeginTurn command) {
    require(session.due() == Session.Due.TURN && !working(), command);
    if (session.budgetStatus().firstSpent().isEmpty()) {
      add(
          new Event.TurnStarted(
              baton().turn(),
              baton().holder(),
              session.engine(baton().holder()),
              command.tree(),
              command.prompt(),
              command.remarksHeard(),
              command.layers(),
              command.notional()));
    }
  }

  private void finish(Command.FinishTurn command) {
    require(working(), command);
    finished(
        new Event.TurnFinished(
            baton().turn(),
            baton().holder(),
            command.message(),
            session.plan().role(baton().holder()).specialist()
                ? Report.of(Clip.head(command.report().summary(), MAX_ANSWER_CHARS))
                : command.report(),
            command.reportProblem(),
            command.tree(),
            session.spend().open(),
            command.conversation()));
  }

  private void pass(Command.PassBaton command) {
    if (LiveTurns.accept(session, command)) {
      Usage usage = requireNonNullElse(command.usage(), Usage.NONE.costing(null));
      finished(
          new Event.TurnFinished(
              baton().turn(),
              command.as(),
              command.report().summary(),
              command.report(),
              null,
              command.tree(),
              usage,
              null));
    }
  }

  private void leave(Command.LeaveTurn command) {
    if (session.due() == Session.Due.LIVE_SEAT
        && !command.tree().equals(session.progress().tree())) {
      add(
          new Event.TurnAborted(
              baton().turn(),
              baton().holder(),
              AbortCause.CUT_SHORT,
              "Its edits are kept.",
              command.tree(),
              Usage.NONE,
              null));
    }
  }

  private void take(Command.TakeBaton command) {
    String from = baton().holder();
    String to = LiveTurns.checkTake(session, command.to());
    add(
        new Event.RemarkAdded(
            "I took the baton from "
                + from
                + " and gave it to "
                + to
                + "."
                + (command.note() == null ? "" : " " + command.note()),
            null));
    add(new Event.BatonTaken(from, to, command.tree()));
  }

  private void finished(Event.TurnFinished turn) {
    boolean moved = !turn.tree().equals(session.progress().tree());
    boolean wroteWhileReadOnly = session.wroteWhileReadOnly(turn);
    add(turn);
    if (wroteWhileReadOnly && turn.report().verdict() != Report.Verdict.APPROVE) {
      add(
          new Event.Noticed(
              "Files changed during the turn of "
                  + turn.role()
                  + ", which may only read"
                  + (turn.report().verdict() == null ? "" : ", so its verdict does not count")
                  + ". See them: rallish session diff "
                  + session.id()
                  + " --turn "
                  + turn.turn()));
    }
    if (session.recentTurns().last().orElseThrow().approvalIgnored()
        && session.plan().rules().exitWhen().contains(ExitCondition.REVIEWER_APPROVED)) {
      String why =
          !session.plan().mayReview(turn.role())
              ? "it is not a reviewer"
              : moved
                  ? "the files changed during its turn"
                  : turn.role().equals(session.progress().changedBy())
                      ? "it made the last change"
                      : "there is nothing to review yet";
      add(new Event.Noticed("The approval by " + turn.role() + " does not count: " + why + "."));
    }
  }

  private void abort(Command.AbortTurn command) {
    require(working(), command);
    String role = baton().holder();
    add(
        new Event.TurnAborted(
            baton().turn(),
            role,
            command.cause(),
            command.detail(),
            command.tree(),
            session.spend().open(),
            command.conversation()));
    if (command.cause().retryAfter(baton().failures())) {
      return;
    }
    List<Engine> fallback = session.plan().role(role).fallback();
    int taken = session.recentTurns().seat(role).fallbacks();
    if (taken == fallback.size() && session.plan().role(role).specialist()) {
      add(new Event.BatonPassed(TurnOrder.asker(session)));
      return;
    }
    Command.Limited limit = command.lastResort();
    add(
        taken < fallback.size()
            ? new Event.FellBack(role, fallback.get(taken))
            : limit != null && limit.mayWait()
                ? HoldRules.limited(session, limit)
                : new Event.Ended(
                    State.FAILED, Reason.AGENT_ERROR, role + " failed: " + command.detail()));
  }

  /** A summary that is empty, or leaves no room for more notes, is ignored. */
  private void compact(@Nullable String summary) {
    Rules rules = session.plan().rules();
    String text = summary == null ? "" : summary.strip() + "\n";
    boolean usable =
        !text.isBlank() && !new Scratchpad(text, 0).exceeds(rules.scratchMaxBytes() * 3 / 4);
    add(
        new Event.ScratchCompacted(
            usable ? text : session.recentTurns().scratch().newest(rules.scratchMaxBytes()),
            usable ? rules.summarizeWith() : null,
            session.spend().open()));
  }

  private void say(Command.Say command) {
    if (!session.running()) {
      throw Refusal.notNow(
          SessionRefusals.describeState(session),
          session.state().resumable()
              ? "Add the remark when you resume: rallish session resume "
                  + session.id()
                  + " --note TEXT"
              : "Start a new session.");
    }
    add(new Event.RemarkAdded(command.text(), command.key()));
  }

  private void stop(Command.Stop command) {
    boolean permanent = command.how() == StopCause.CANCEL || command.how() == StopCause.END;
    closeWork(command.detail(), session.progress().tree());
    if (session.running() || (permanent && session.state().resumable())) {
      add(EndingRules.byStop(session, command.how(), command.detail()));
    } else if (command.how() == StopCause.CANCEL && session.state() == State.COMPLETED) {
      throw Refusal.notNow(SessionRefusals.describeState(session), "There is nothing to cancel.");
    }
  }

  /** Records the usage of an agent or a summarizer that will never finish. */
  private void closeWork(String why, String tree) {
    if (working()) {
      abort(
          new Command.AbortTurn(
              AbortCause.CUT_SHORT,
              why,
              tree,
              session.recentTurns().seat(baton().holder()).conversation()));
    } else if (session.due() == Session.Due.COMPACTION
        && session.recentTurns().scratch().exceeds(session.plan().rules().scratchMaxBytes())) {
      compact(null);
    }
  }

  private void resume(Command.Resume command) {
    if (!session.state().resumable()) {
      throw Refusal.notNow(
          SessionRefusals.describeState(session),
          session.running()
              ? "Watch it with: rallish session wait " + session.id()
              : "Continue from one of its turns with: rallish session fork "
                  + session.id()
                  + " --from "
                  + baton().turns());
    }
    add(
        new Event.Resumed(
            command.budget().over(session.budget()), command.tree(), command.knownCostUsd()));
    Optional<BudgetStatus.Spent> spent = session.budgetStatus().firstSpent();
    if (spent.isPresent()) {
      throw SessionRefusals.budgetSpent(session, spent.get().reason(), spent.get().detail());
    }

    if (command.note() != null && !command.note().isBlank()) {
      add(new Event.RemarkAdded(command.note(), command.key()));
    }
    command.notices().forEach(notice -> add(new Event.Noticed(notice)));
  }

  private void rewind(Command.Rewind command) {
    if (session.running()) {
      throw Refusal.notNow(
          SessionRefusals.describeState(session),
          "Stop it first: rallish session interrupt " + session.id());
    }
    add(new Event.Rewound(command.to(), command.tree(), command.replaced()));
    add(
        new Event.RemarkAdded(
            command.to() == null
                ? "I undid my rewind. Read the files again before you go on."
                : "I rewound the files to how they were after turn "
                    + command.to()
                    + ". The edits of later turns are gone.",
            null));
  }

  private Baton baton() {
    return session.baton();
  }

  private boolean working() {
    return baton().stage() == Stage.WORKING;
  }

  private void add(Event event) {
    events.add(event);
    session = session.apply(event, now);
  }

  /** For the runner's commands, where a failed check is a bug and not a user's mistake. */
  private void require(boolean expected, Command command) {
    if (!expected) {
      throw new IllegalStateException(
          command.getClass().getSimpleName() + " does not fit " + session.state() + " " + baton());
    }
  }
}
