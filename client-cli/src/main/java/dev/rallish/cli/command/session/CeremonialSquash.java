package dev.rallish.cli.command.session;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.Broker;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.command.common.Follower;
import dev.rallish.cli.command.common.Purse;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.Teamwork;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.sessions.Triage;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A team's squash, with the ceremonies that are due before and after it. They share its tokens,
 * cost and time.
 */
final class CeremonialSquash {
  private final Context context;
  private final Broker broker;
  private final boolean json;
  private final StartRequest request;
  private final StartRequest.Local local;
  private final Team team;
  private final Purse purse;

  CeremonialSquash(Context context, Broker broker, boolean json, StartRequest request, Team team) {
    this.context = context;
    this.broker = broker;
    this.json = json;
    this.request = request;
    this.local = requireNonNull(request.local());
    this.team = team;
    this.purse = new Purse(requireNonNull(request.budget()), false);
  }

  int run() throws IOException {
    Teamwork asked = requireNonNull(local.team());
    if (asked.member() != null) {
      // Before a ceremony has been paid for.
      var _ = team.require(asked.member());
    }
    List<Ceremony> ceremonies = Ceremony.in(team.folder());
    int concerned = new Triage(team, requireNonNull(request.task())).concerned().size();
    String earlier = null;
    for (Ceremony ceremony :
        ceremonies.stream().filter(each -> each.dueBefore(concerned)).toList()) {
      var follower = new Follower(context, broker, json);
      SessionView meeting = hold(follower, ceremony, earlier);
      if (follower.calledOff() || meeting.state() == State.NEEDS_HUMAN || purse.left().isEmpty()) {
        context
            .ui()
            .err()
            .say(
                Mark.WARNING,
                "The work has not begun: "
                    + ceremony.name()
                    + (purse.left().isEmpty() ? " spent the budget." : " stopped short."));
        return Math.max(Exit.STOPPED_SHORT, follower.conclude(meeting));
      }
      earlier = meeting.id();
    }
    var follower = new Follower(context, broker, json);
    StartRequest start =
        with(
            new Teamwork(asked.use(), asked.member(), null, earlier),
            purse.left().orElseThrow(),
            Boolean.TRUE.equals(request.worktree()));
    SessionView work = follower.step(() -> broker.start(start));
    purse.pay(work);
    // A question is no failure, and agents that could not run cannot meet either.
    boolean failed =
        work.state() == State.EXHAUSTED
            || (work.state() == State.NEEDS_HUMAN && work.reason() != Reason.AGENT_BLOCKED);
    if (!follower.calledOff() && (failed || work.state() == State.COMPLETED)) {
      lookBack(
          ceremonies.stream().filter(each -> each.dueAfter(failed, work.rejections() > 0)).toList(),
          work);
    }
    return follower.conclude(work);
  }

  private void lookBack(List<Ceremony> due, SessionView work) throws IOException {
    for (Ceremony ceremony : due) {
      var follower = new Follower(context, broker, json);
      try {
        if (purse.left().isEmpty()) {
          throw Refusal.notNow("the budget is spent", "");
        }
        hold(follower, ceremony, work.id());
      } catch (Refusal e) {
        context
            .ui()
            .err()
            .say(Mark.WARNING, ceremony.name() + " was not held: " + e.getMessage() + ".");
        context
            .ui()
            .err()
            .advise(
                "Hold it with: rallish team ceremony "
                    + Words.quoted(ceremony.name())
                    + " --after "
                    + work.id());
        continue;
      }
      if (follower.calledOff()) {
        return;
      }
    }
  }

  private SessionView hold(Follower follower, Ceremony ceremony, @Nullable String after)
      throws IOException {
    Budget left = purse.left().orElseThrow();
    StartRequest start =
        with(
            new Teamwork(Teamwork.Use.MEMORY, null, ceremony.name(), after),
            new Budget(
                null,
                left.maxTokens(),
                left.maxCostUsd(),
                left.deadlineMinutes(),
                left.turnTimeoutMinutes()),
            false);
    SessionView meeting = follower.step(() -> broker.start(start));
    purse.pay(meeting);
    return meeting;
  }

  private StartRequest with(Teamwork teamwork, Budget budget, boolean worktree) {
    return new StartRequest(
        request.preset(),
        null,
        request.task(),
        request.repo(),
        null,
        budget,
        worktree,
        local.with(teamwork));
  }
}
