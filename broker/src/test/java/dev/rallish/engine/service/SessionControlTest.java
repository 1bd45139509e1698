package dev.rallish.engine.service;

import static dev.rallish.contract.Refusal.Kind.BUDGET_SPENT;
import static dev.rallish.contract.Refusal.Kind.INVALID;
import static dev.rallish.contract.Refusal.Kind.MISSING_TOOL;
import static dev.rallish.contract.Refusal.Kind.NOT_NOW;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TakeRequest;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SeatListeners;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SessionControlTest extends WithBroker {
  @Test
  void aRemarkReachesTheNextTurn() throws IOException {
    var go = new CompletableFuture<Void>();
    solo(call -> call.turn().number() == 1 ? call.after(go).answer("More.") : call.done("Heard."));
    SessionLog log = start();
    String id = log.session().id();
    awaitCalls("solo", 1);

    assertRefused(INVALID, "nothing to say", () -> sessions().say(id, new SayRequest(" ")));
    assertRefused(INVALID, "nothing to say", () -> sessions().say(id, new SayRequest(null)));
    sessions().say(id, new SayRequest("Use tabs"));
    go.complete(null);
    broker.finish(log);

    assertThat(broker.agents.calls("solo").getLast().prompt()).contains("Use tabs");
    assertRefused(NOT_NOW, id, () -> sessions().say(id, new SayRequest("Late")));
  }

  @Test
  void aResumeNeedsBudgetAnAgentAndAnUpToDateView() throws IOException {
    solo(call -> call.answer("More."), "budget: {max_turns: 1}");
    SessionLog log = start();
    String id = broker.finish(log).id();

    assertRefused(BUDGET_SPENT, "", () -> resume(log, Budget.NONE));
    assertRefused(
        NOT_NOW,
        "has had more turns",
        () -> sessions().resume(id, new ResumeRequest(turns(2), null, null, 0), Caller.DASHBOARD));
    sessions()
        .resume(id, new ResumeRequest(turns(2), "Try harder", broker.variables, 1), Caller.LOCAL);
    assertThat(broker.finish(log).turns()).isEqualTo(2);
    assertThat(broker.agents.calls("solo").getLast().prompt()).contains("Try harder");

    broker.agents.uninstall("solo");
    assertRefused(MISSING_TOOL, "solo is not installed", () -> resume(log, turns(3)));
    assertThat(log.view().state()).isEqualTo(State.EXHAUSTED);
  }

  @Test
  void aFollowUpAnswersAQuestionOrJoinsTheRunningSession() throws IOException {
    solo(
        call ->
            call.turn().number() == 1
                ? call.report("{'status':'blocked','summary':'Which?'}")
                : call.hang());
    SessionLog log = start();
    assertThat(outcome(broker.finish(log))).isEqualTo("needs_human agent_blocked");

    sessions().followUp(log, "The first", "m1");
    sessions().followUp(log, "And soon", "m2");

    assertThat(log.session().running()).isTrue();
    assertThat(events(log, Event.RemarkAdded.class))
        .extracting(Event.RemarkAdded::key)
        .containsExactly("m1", "m2");
  }

  @Test
  void aRepeatedTurnCountsOnceAndAPersonCanTakeTheBaton() throws IOException {
    String id = startRally().session().id();
    var first = new TurnRequest("a", 1, null, "Served.", null, null, null, null);

    assertRefused(INVALID, "does not name its role", () -> sessions().turn(id, turn(null, "x")));
    sessions().turn(id, first);
    assertThat(sessions().turn(id, first).turns()).isOne();
    assertThat(sessions().take(id, new TakeRequest("a", "b is away")).holder()).isEqualTo("a");

    sessions().stop(id, StopCause.INTERRUPT);
    assertThat(sessions().resume(id, new ResumeRequest(null, null, null), Caller.REMOTE).holder())
        .isEqualTo("a");
    assertThat(outcome(sessions().stop(id, StopCause.END))).isEqualTo("completed ended_by_user");
  }

  @Test
  void aSeatCountsAsListeningUntilItsStreamCloses() throws Exception {
    SessionLog log = startRally();
    try (Subscription news = log.subscribe(false);
        SeatListeners.Listener listener = log.seatListeners().join("b", news)) {
      assertThat(sessions().show(log.session().id()).listening()).containsExactly("b");
      var probed = new CompletableFuture<Void>();
      listener.answerProbe(() -> probed.complete(null));
      assertThat(probed).isDone();
      listener.answerProbe(
          () -> {
            throw new AssertionError("Nobody has called");
          });
    }

    assertThat(sessions().show(log.session().id()).listening()).isEmpty();
  }

  @Test
  void theOverviewHasEveryRunningSessionAndShowsADamagedOneAsFailed() throws IOException {
    String running = startRally().session().id();
    SessionLog damaged =
        broker.start(
            StartRequest.builder().participants(List.of("a", "b")).task("x".repeat(3_000)));
    sessions().stop(damaged.session().id(), StopCause.END);
    Files.writeString(
        damaged.folder().path().resolve("log.jsonl"),
        "{damage\n{more\n",
        StandardOpenOption.APPEND);
    broker.restart();

    assertThat(sessions().overview(0)).extracting(SessionView::id).containsExactly(running);
    assertThat(sessions().overview(1))
        .extracting(SessionView::state)
        .containsExactlyInAnyOrder(State.RUNNING, State.FAILED);
    assertThat(sessions().overview(null)).hasSize(2).allMatch(view -> view.task().length() < 2_100);
    assertThat(sessions().list()).hasSize(1);
    assertThat(sessions().lookUp(damaged.session().id())).isEmpty();
    assertThat(sessions().lookUp("../x")).isEmpty();
    assertRefused(INVALID, "latest is -1", () -> sessions().overview(-1));
  }
}
