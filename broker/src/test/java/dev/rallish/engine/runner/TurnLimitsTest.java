package dev.rallish.engine.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.contract.SessionView;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.AbortCause;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class TurnLimitsTest extends WithBroker {
  @Test
  void anAgentThatExceedsTheTokenBudgetIsStoppedAndItsUsageIsRecorded() throws IOException {
    solo(call -> call.use(60, 0.1).use(150, 0.2).hang(), "budget: {max_tokens: 100}");

    SessionView session = run();

    assertThat(outcome(session)).isEqualTo("exhausted tokens_exhausted");
    assertThat(session.turns()).isZero();
    assertThat(session.usage().totalTokens()).isEqualTo(150);
  }

  @Test
  void aDeadlineStopsATurn() throws IOException {
    solo(
        call -> {
          broker.clock.advance(Duration.ofMinutes(11));
          return call.use(1, 0).hang();
        },
        "budget: {deadline_minutes: 10}");

    assertThat(outcome(run())).isEqualTo("exhausted deadline_passed");
  }

  @Test
  void aTurnThatTakesTooLongIsTriedAgain() throws IOException {
    solo(Call::hang, "budget: {turn_timeout_minutes: 0.001}");

    assertThat(firstAbort(start()).cause()).isEqualTo(AbortCause.TIMED_OUT);
    awaitCalls("solo", 2);
  }

  @Test
  void anAgentThatShouldPrintAndDoesNotIsStopped() throws IOException {
    config("waits: {silence_minutes: 0.001}");
    broker.agents.enableStreaming();
    solo(Call::hang);

    assertThat(firstAbort(start()).cause()).isEqualTo(AbortCause.SILENT);
  }

  @Test
  void anAgentIsToldWhatIsLeftOfTheBudget() throws IOException {
    solo(
        call -> call.use(30, 0.25).answer("More to do."),
        "budget: {max_turns: 2, max_tokens: 100, max_cost_usd: 1}");

    assertThat(outcome(run())).isEqualTo("exhausted turns_exhausted");
    assertThat(broker.agents.calls("solo").getLast().turn().left())
        .isEqualTo(new Turn.Left(70L, new BigDecimal("0.75")));
  }

  @Test
  void anAgentThatCapsItselfIsStartedAgainWithWhatTheOthersHaveLeftIt() throws IOException {
    broker.agents.reportCosts(AgentRuntime.Costs.SELF_CAPPED);
    ScriptedRuntime.Script spends =
        call -> {
          call.use(1, 1);
          return new TurnResult.Finished("More.", "chat", 1);
        };
    broker.preset(
        "budget: {max_turns: 3, max_cost_usd: 10}\nroles: [%s, %s]"
            .formatted(broker.role("a", spends), broker.role("b", spends)));

    run();

    assertThat(broker.agents.calls("a"))
        .extracting(call -> call.spec().maxCostUsd() + " " + call.spec().conversation())
        .containsExactly("10 null", "8 chat");
  }

  @Test
  void anAgentStaysWarmUntilItsContextIsFull() throws IOException {
    config("context_limit_tokens: 15");
    solo(
        call -> new TurnResult.Finished("More.", "chat", call.turn().number() * 10L),
        "budget: {max_turns: 3}");

    run();

    List<Call> calls = broker.agents.calls("solo");
    assertThat(calls.get(1).closed())
        .isSameAs(calls.get(0).closed())
        .isNotSameAs(calls.get(2).closed());
    assertThat(calls.get(2).spec().conversation()).isNull();
    assertThat(calls).allMatch(call -> call.closed().isDone());
  }

  @Test
  void anAgentThatWaitsLongForAPersonIsClosedAndKeepsItsConversation() throws IOException {
    config("waits: {idle_minutes: 0.001}");
    broker.preset(
        "roles: [%s, {id: me, runtime: live}]"
            .formatted(broker.role("a", _ -> new TurnResult.Finished("Yours.", "chat", 1))));
    SessionLog log = start();
    awaitCalls("a", 1);
    TestBroker.until(broker.agents.calls("a").getFirst().closed()::isDone);

    sessions().turn(log.session().id(), turn("me", "Go on"));

    awaitCalls("a", 2);
    assertThat(broker.agents.calls("a").get(1).spec().conversation()).isEqualTo("chat");
  }

  private static Event.TurnAborted firstAbort(SessionLog log) {
    TestBroker.until(() -> !events(log, Event.TurnAborted.class).isEmpty());
    return events(log, Event.TurnAborted.class).getFirst();
  }
}
