package dev.rallish.cli.command.board;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.client.Broker;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Follower;
import dev.rallish.cli.command.common.Purse;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskView;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;

/**
 * Has a planner turn an idea into an epic. A plan that is refused goes back to it, with the reason.
 */
public record Planning(Context context, Broker broker, BoardClient board, boolean json) {
  private static final int TRIES = 3;

  /** What is done with a plan that holds. It returns the exit code. */
  public interface Use {
    int of(String session, List<TaskView> plan) throws IOException;
  }

  /** Each try has what is left in the purse, in place of the request's budget. */
  public int plan(StartRequest asked, Purse purse, Use use) throws IOException {
    String session = null;
    for (int tries = 1; ; tries++) {
      var request =
          new StartRequest(
              asked.preset(),
              null,
              asked.task(),
              asked.repo(),
              null,
              purse.left().orElseThrow(),
              false,
              asked.local());
      String mend = session;
      var follower = new Follower(context, broker, json);
      OptionalInt stoppedShort = follower.complete(() -> board.planner(request, mend));
      if (stoppedShort.isPresent()) {
        return stoppedShort.getAsInt();
      }
      session = follower.session().id();
      List<TaskView> plan;
      try {
        plan = board.plan(new PlanRequest(session, true));
      } catch (Refusal e) {
        purse.pay(follower.session());
        if (tries == TRIES || purse.left().isEmpty()) {
          throw Refusal.failed(
              "the planner gave no plan that holds: " + e.getMessage(),
              "Nothing was added. Read its answer with: rallish session log " + session);
        }
        context
            .ui()
            .err()
            .say(Mark.WARNING, "The plan goes back to the planner: " + e.getMessage());
        continue;
      }
      return use.of(session, plan);
    }
  }
}
