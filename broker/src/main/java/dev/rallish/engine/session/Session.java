package dev.rallish.engine.session;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event.BatonPassed;
import dev.rallish.engine.session.Event.BatonTaken;
import dev.rallish.engine.session.Event.Created;
import dev.rallish.engine.session.Event.Ended;
import dev.rallish.engine.session.Event.FellBack;
import dev.rallish.engine.session.Event.Noticed;
import dev.rallish.engine.session.Event.RemarkAdded;
import dev.rallish.engine.session.Event.Resumed;
import dev.rallish.engine.session.Event.Rewound;
import dev.rallish.engine.session.Event.ScratchCompacted;
import dev.rallish.engine.session.Event.TestsAborted;
import dev.rallish.engine.session.Event.TestsRan;
import dev.rallish.engine.session.Event.ToolDenied;
import dev.rallish.engine.session.Event.TurnAborted;
import dev.rallish.engine.session.Event.TurnFinished;
import dev.rallish.engine.session.Event.TurnStarted;
import dev.rallish.engine.session.Event.UsageReported;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A session's state: the fold of its events. Live running and replay use the same {@link #apply}.
 *
 * @param ending null while it runs
 */
public record Session(
    Plan plan,
    SessionMetadata metadata,
    Budget budget,
    Spend spend,
    Baton baton,
    Progress progress,
    StallCounters stallCounters,
    RecentTurns recentTurns,
    @Nullable Hold hold,
    @Nullable Ended ending) {

  /** What the runner must do next for the session. */
  public enum Due {
    TURN,
    TESTS,
    COMPACTION,
    /** Nothing, until a live seat answers or the deadline passes. */
    LIVE_SEAT,
    /** Nothing, until its hold is over. */
    HELD,
    NOTHING
  }

  public static Session start(Created created, Instant at) {
    Origin origin = created.origin();
    return new Session(
        created.plan(),
        new SessionMetadata(
            at, at, at, origin == null ? null : origin.session(), Map.of(), null, false),
        created.budget(),
        Spend.NOTHING,
        new Baton(created.plan().first(), Baton.Stage.READY, 0, 0, false, 0),
        origin == null
            ? Progress.start(created.tree(), created.tree(), null)
            : Progress.start(origin.base(), created.tree(), origin.changedBy()),
        StallCounters.NONE,
        origin == null
            ? RecentTurns.start(created.scratch(), List.of())
            : RecentTurns.start(origin.scratch(), origin.remarks()),
        created.hold(),
        null);
  }

  /**
   * The events that a command gives, the first at {@code now} and the rest at the same moment. If
   * the log contains only some of them, {@link Command.Recover} fixes the state.
   *
   * @throws Refusal if the session cannot accept the command
   */
  public List<Event> decide(Command command, Now now) {
    return new CommandHandler(at(now), now).on(command);
  }

  /** The session as it is at {@code now}, with nothing having happened since its last event. */
  public Session at(Now now) {
    // A live seat among spawned seats is a person, whose time does not count against the agents'
    // budget.
    boolean clockRuns = running() && hold == null && (due() != Due.LIVE_SEAT || plan.rally());
    return clockRuns ? with(spend.plus(now.sinceLastEvent())) : this;
  }

  public Session apply(Event event, Now now) {
    return at(now).with(metadata.at(now.at())).fold(event);
  }

  private Session fold(Event event) {
    return switch (event) {
      case Created _ -> throw new IllegalStateException("A session is created once");
      case Event.Briefed e -> briefed(e);
      case TurnStarted e ->
          with(baton.working())
              .with(progress.found(e.tree(), plan))
              .with(recentTurns.withRemarksSeen(e.remarksHeard()));
      case UsageReported e -> with(spend.reported(e.usage(), e.model()));
      case ToolDenied _, Noticed _ -> this;
      case TurnFinished e -> held(null).finished(e);
      case TurnAborted e ->
          held(null)
              .with(baton.aborted(e.cause()))
              .with(spend.record(e.usage(), engine(e.role()).runtime()))
              .with(attributeChanges(progress.leftBy(e.role(), e.tree()), e.role()))
              .with(
                  recentTurns.with(e.role(), recentTurns.seat(e.role()).aborted(e.conversation())));
      case FellBack e ->
          with(baton.withFailuresReset())
              .with(
                  recentTurns.with(
                      e.role(),
                      recentTurns
                          .seat(e.role())
                          .withNewConversation(recentTurns.seat(e.role()).fallbacks() + 1)));
      case TestsRan e ->
          with(progress.found(e.run().tree(), plan).tested(e.run()).found(e.treeAfter(), plan))
              .with(metadata.withArtifacts(e.artifacts()));
      case TestsAborted e -> with(metadata.withArtifacts(e.artifacts()));
      case ScratchCompacted e ->
          with(recentTurns.compacted(e.text())).with(spend.record(e.usage(), "the summarizer"));
      case BatonPassed e -> handedTo(e.to());
      case BatonTaken e -> with(progress.leftBy(e.from(), e.tree())).handedTo(e.to());
      case RemarkAdded e -> with(recentTurns.withRemark(e.text()));
      case Event.Held e -> held(e.hold());
      case Event.Released e -> released(e);
      case Ended e -> held(null).with(budget, stallCounters, e);
      case Resumed e -> resumed(e);
      case Rewound e ->
          with(progress.rewound(e.tree(), plan))
              .with(metadata.rewound(e.to()))
              .with(recentTurns.withEachSeat(seat -> seat.withNewConversation(seat.fallbacks())));
    };
  }

  private Session briefed(Event.Briefed event) {
    boolean waited = heldFor(SessionView.WaitingFor.CEREMONY);
    return new Session(
        plan.withMore(event.context()),
        waited ? metadata.begun() : metadata,
        event.budget(),
        spend,
        baton,
        progress,
        stallCounters,
        recentTurns,
        waited ? null : hold,
        ending);
  }

  private Session handedTo(String role) {
    return with(baton.to(role))
        .with(recentTurns.withRemarksSeen(recentTurns.remarksMade()))
        .with(metadata.handedOver());
  }

  private Session finished(TurnFinished turn) {
    Report report = turn.report();
    Progress left = progress.leftBy(turn.role(), turn.tree());
    boolean quiet = turn.tree().equals(progress.tree()) && recentTurns.repeats(turn.role(), report);
    boolean rejected =
        report.verdict() == Report.Verdict.REJECT
            && plan.mayReview(turn.role())
            && !wroteWhileReadOnly(turn);
    boolean approvalVoid =
        report.verdict() == Report.Verdict.APPROVE && !left.canBeApprovedBy(turn.role(), plan);

    return with(baton.finished())
        .with(spend.record(turn.usage(), engine(turn.role()).runtime()))
        .with(attributeChanges(left.reported(turn.role(), report, plan), turn.role()))
        .with(recentTurns.finished(turn, approvalVoid))
        .with(
            budget,
            (authored(turn, left) ? stallCounters.writtenBy(plan.role(turn.role())) : stallCounters)
                .after(quiet, rejected),
            ending);
  }

  /** The tree may have been changed by an earlier attempt at this turn. */
  private boolean authored(TurnFinished turn, Progress left) {
    return plan.rules().lockout()
        && (turn.role().equals(left.changedBy()) || turn.report().status() == Report.Status.DONE);
  }

  /**
   * Whether the tree changed during this turn of an agent that may only read, in which case its
   * verdict does not count.
   */
  boolean wroteWhileReadOnly(TurnFinished turn) {
    Role role = plan.role(turn.role());
    return !turn.tree().equals(progress.tree())
        && role.reach().permissions() == Role.Permissions.READ
        && !role.live();
  }

  /** Changes during the turn of an agent that cannot write are not attributed to that agent. */
  private Progress attributeChanges(Progress left, String role) {
    boolean confined =
        plan.role(role).reach().permissions() == Role.Permissions.READ
            && engine(role).enforcesPermissions()
            && plan.role(role).reach().tools().equals(Role.Tools.NONE);
    return confined ? left.attributedToPerson(progress, plan) : left;
  }

  private Session resumed(Resumed resumed) {
    // The answer to a question goes to the role that asked it.
    Reason reason = requireNonNull(ending).reason();
    boolean asked = reason == Reason.AGENT_BLOCKED;
    return with(asked ? baton.to(baton.holder()) : baton.withFailuresReset())
        .with(spend.resumed(resumed.knownCostUsd()))
        .with(progress.found(resumed.tree(), plan).resumed())
        .with(metadata.rewound(null).handedOver())
        .with(
            recentTurns.withEachSeat(
                seat -> seat.fallbacks() == 0 ? seat : seat.withNewConversation(0)))
        .with(resumed.budget(), stallCounters.resumedFrom(reason), null);
  }

  /** The session as it will be once it has found this tree between turns. */
  public Session withObservedTree(String tree) {
    return with(progress.found(tree, plan));
  }

  public String id() {
    return plan.id();
  }

  public boolean running() {
    return ending == null;
  }

  public State state() {
    return ending == null ? State.RUNNING : ending.state();
  }

  public Due due() {
    if (!running()) {
      return Due.NOTHING;
    }
    if (hold != null) {
      return Due.HELD;
    }
    if (baton.stage() == Baton.Stage.JUDGING) {
      return progress.testsDue() ? Due.TESTS : Due.COMPACTION;
    }
    return plan.role(baton.holder()).live() ? Due.LIVE_SEAT : Due.TURN;
  }

  public BudgetStatus budgetStatus() {
    return new BudgetStatus(budget, baton.turns(), spend);
  }

  /** What the role runs on now: its own engine, or the fallback that it has switched to. */
  public Engine engine(String roleId) {
    int fallbacks = recentTurns.seat(roleId).fallbacks();
    return fallbacks == 0
        ? plan.role(roleId).engine()
        : plan.role(roleId).fallback().get(fallbacks - 1);
  }

  /** What a fork from here inherits, with the note that the person who forks adds. */
  public Origin asOrigin(@Nullable String note, String base) {
    RecentTurns told = note == null || note.isBlank() ? recentTurns : recentTurns.withRemark(note);
    return new Origin(
        id(),
        baton.turns(),
        base,
        progress.changedBy(),
        recentTurns.scratch().text(),
        told.remarks());
  }

  public boolean heldFor(SessionView.WaitingFor kind) {
    return hold != null && hold.kind() == kind;
  }

  /** Once a limit has reset, the holder starts again from its primary engine. */
  private Session released(Event.Released release) {
    Seat seat = recentTurns.seat(baton.holder());
    boolean anew = release.kind() == SessionView.WaitingFor.RATE_LIMIT && seat.fallbacks() > 0;
    return held(null)
        .with(metadata.answered(release.granted()))
        .with(anew ? recentTurns.with(baton.holder(), seat.withNewConversation(0)) : recentTurns);
  }

  private Session held(@Nullable Hold next) {
    return new Session(
        plan, metadata, budget, spend, baton, progress, stallCounters, recentTurns, next, ending);
  }

  private Session with(SessionMetadata next) {
    return new Session(
        plan, next, budget, spend, baton, progress, stallCounters, recentTurns, hold, ending);
  }

  private Session with(Spend next) {
    return new Session(
        plan, metadata, budget, next, baton, progress, stallCounters, recentTurns, hold, ending);
  }

  private Session with(Baton next) {
    return new Session(
        plan, metadata, budget, spend, next, progress, stallCounters, recentTurns, hold, ending);
  }

  private Session with(Progress next) {
    return new Session(
        plan, metadata, budget, spend, baton, next, stallCounters, recentTurns, hold, ending);
  }

  private Session with(RecentTurns next) {
    return new Session(
        plan, metadata, budget, spend, baton, progress, stallCounters, next, hold, ending);
  }

  private Session with(Budget nextBudget, StallCounters nextCounters, @Nullable Ended nextEnding) {
    return new Session(
        plan,
        metadata,
        nextBudget,
        spend,
        baton,
        progress,
        nextCounters,
        recentTurns,
        hold,
        nextEnding);
  }
}
