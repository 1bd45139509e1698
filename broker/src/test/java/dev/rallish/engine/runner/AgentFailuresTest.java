package dev.rallish.engine.runner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.SessionView.WaitingFor;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class AgentFailuresTest extends WithBroker {
  private TurnResult atItsLimitFor(Duration time) {
    return new TurnResult.Failed(
        Failure.RATE_LIMITED, "Weekly limit.", null, broker.clock.wall().plus(time));
  }

  private void withSpare(ScriptedRuntime.Script own, ScriptedRuntime.Script spare)
      throws IOException {
    broker.role("spare", spare);
    broker.preset(
        "exit_when: [agent_done]\nroles: [%s]"
            .formatted(role("solo", "fallback: ['scripted:spare']", own)));
  }

  @Test
  void aCrashIsTriedAgainAndItsLongOutputKeepsItsStartAndItsEnd() throws IOException {
    solo(
        call ->
            broker.agents.calls("solo").size() == 1
                ? call.fail(Failure.CRASHED, "program " + "x".repeat(5_000) + " cause")
                : call.done("Second try."));
    SessionLog log = start();

    assertThat(outcome(broker.finish(log))).isEqualTo("completed goals_met");
    assertThat(events(log, Event.TurnAborted.class).getFirst().detail())
        .startsWith("program")
        .endsWith("cause")
        .hasSizeLessThan(1_100);
  }

  @Test
  void aFailureThatNoRetryCanFixEndsTheSessionAtOnce() throws IOException {
    for (Failure failure : List.of(Failure.SIGNED_OUT, Failure.NOT_INSTALLED, Failure.REFUSED)) {
      solo(call -> call.fail(failure, "No."));
      SessionLog log = start();

      assertThat(broker.finish(log).detail()).isEqualTo("solo failed: No.");
      assertThat(events(log, Event.TurnAborted.class))
          .extracting(abort -> abort.cause().name())
          .containsExactly(failure.name());
    }
  }

  @Test
  void aVendorsLimitSendsThisSessionAndTheNextToTheFallbackUntilItResets() throws IOException {
    withSpare(_ -> atItsLimitFor(Duration.ofHours(9)), call -> call.done("By the spare."));

    assertThat(outcome(run())).isEqualTo("completed goals_met");
    broker.restart();
    assertThat(outcome(run())).isEqualTo("completed goals_met");
    assertThat(broker.agents.calls("solo")).hasSize(1);

    broker.clock.advance(Duration.ofHours(9));
    run();
    assertThat(broker.agents.calls("solo")).hasSize(2);
  }

  @Test
  void aSessionWaitsForANearResetAndThenContinues() throws IOException {
    config("waits: {rate_limit_minutes: 60}");
    withSpare(
        call ->
            broker.agents.calls("solo").size() == 1
                ? atItsLimitFor(Duration.ofMinutes(30))
                : call.done("At last."),
        call -> call.fail(Failure.SIGNED_OUT, "Sign in."));
    SessionLog log = start();
    awaitWaiting(log, WaitingFor.RATE_LIMIT);
    assertThat(log.view().waitingAbout()).isEqualTo("Weekly limit.");

    broker.clock.advance(Duration.ofMinutes(31));
    broker.restart();

    assertThat(outcome(broker.finish(sessions().find(log.session().id()))))
        .isEqualTo("completed goals_met");
  }

  @Test
  void aResetTooFarAwayFailsTheSession() throws IOException {
    config("waits: {rate_limit_minutes: 60}");
    solo(_ -> atItsLimitFor(Duration.ofDays(2)));

    assertThat(run().detail()).contains("is rate-limited until", "Weekly limit.");
  }

  @Test
  void aDamagedRateLimitFileBlocksNoSession() throws IOException {
    Files.writeString(broker.home.rateLimitsFile(), "[{");
    solo(call -> call.done("Fine."));

    assertThat(outcome(run())).isEqualTo("completed goals_met");
  }

  @Test
  void aBugInARuntimeFailsTheSessionAndShowsNoStackTrace() throws IOException {
    solo(
        _ -> {
          throw new IllegalStateException("internal");
        });

    SessionView session = run();

    assertThat(outcome(session)).isEqualTo("failed broker_error");
    assertThat(session.detail()).contains("daemon.log").doesNotContain("internal");
  }

  @Test
  void aFolderThatDisappearsIsNamed() throws IOException {
    solo(
        call -> {
          Files.delete(plain);
          return call.done("Cleaned up.");
        },
        "test_command: 'true'");

    SessionView session = run();

    assertThat(outcome(session)).isEqualTo("failed broker_error");
    assertThat(session.detail()).contains(plain.toString());
  }

  @Test
  void aSessionWhoseLogCannotBeWrittenFailsForThoseWhoWatchIt() throws IOException {
    var go = new CompletableFuture<Void>();
    solo(call -> call.after(go).use(5, 0).hang());
    SessionLog log = start();
    awaitCalls("solo", 1);
    Path file = log.folder().path().resolve("log.jsonl");
    Files.delete(file);
    Files.createDirectory(file);
    go.complete(null);

    assertThat(outcome(broker.finish(log))).isEqualTo("failed broker_error");
    assertThat(broker.agents.calls("solo").getFirst().closed())
        .as("no agent runs unmetered")
        .isDone();
    assertThatThrownBy(() -> log.submit(new Command.Notify("late")))
        .hasMessageContaining("was abandoned");
  }

  @Test
  void aWriteThatAFullDiskRefusesIsRepeatedUntilItFits() throws IOException {
    SessionLog log = startRally();
    var room = new CompletableFuture<Void>();

    DeferredWrites.retryUntilWritten(
        log,
        () -> {
          if (!room.isDone()) {
            throw new Refusal(Refusal.Kind.NO_ROOM, "the disk is full", "Make room.");
          }
          log.submit(new Command.Notify("Written."));
        });

    assertThat(log.view().waitingFor()).isEqualTo(WaitingFor.DISK);
    room.complete(null);
    awaitWaiting(log, WaitingFor.SEAT);
    assertThat(notices(log)).containsExactly("Written.");
  }

  @Test
  void aTurnThatMeetsAFullDiskWaitsAndIsTakenAgainWithItsUsageKept() throws IOException {
    solo(
        call -> {
          if (broker.agents.calls("solo").size() == 1) {
            call.use(7, 0);
            throw new IOException("No space left on device");
          }
          return call.done("There is room now.");
        });
    SessionLog log = start();

    assertThat(outcome(broker.finish(log))).isEqualTo("completed goals_met");
    assertThat(log.view().usage().totalTokens()).isEqualTo(7);
    assertThat(events(log, Event.TurnAborted.class))
        .extracting(Event.TurnAborted::detail)
        .containsExactly("The disk was full.");
  }
}
