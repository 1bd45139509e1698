package dev.rallish.repo.team.sessions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TeamMemoryTest extends WithBroker {
  private static final String DECIDES = "{'status':'%s','summary':'ok','decisions':['%s']}";

  private final CompletableFuture<Void> go = new CompletableFuture<>();
  private final CompletableFuture<Void> unlock = new CompletableFuture<>();
  private Path decisions;

  @BeforeEach
  void createTeam() throws IOException {
    broker.write("app/.squad/team.md", TeamProjectFixture.ROSTER);
    decisions = broker.repo.resolve(".squad/decisions.md");
  }

  /** Holds the team's lock, as another process would, until {@link #unlock} is completed. */
  private void lockTheTeam() {
    var locked = new CompletableFuture<Void>();
    TeamPlace team = broker.services().teams().require(broker.repo);
    Thread.startVirtualThread(
        () -> {
          try {
            team.change(
                "Wait",
                _ -> {
                  locked.complete(null);
                  return unlock.join();
                });
          } catch (IOException e) {
            locked.completeExceptionally(e);
          }
        });
    locked.join();
  }

  @AfterEach
  void unlockTheTeam() {
    unlock.complete(null);
  }

  private SessionLog decideAndContinueWhileTheTeamIsLocked() throws IOException {
    solo(
        call ->
            switch (broker.agents.calls("solo").size()) {
              case 1 -> call.after(go).report(DECIDES.formatted("continue", "Use tabs"));
              case 2 -> call.use(70, 0.5).hang();
              default -> call.report(DECIDES.formatted("done", "Use UTC"));
            });
    SessionLog log = broker.start(broker.request());
    lockTheTeam();
    go.complete(null);
    TestBroker.until(() -> log.view().usage().totalTokens() == 70);
    return log;
  }

  private Path marker(SessionLog log) {
    return broker.home.pendingDecisions().resolve(log.session().id());
  }

  @Test
  void aLockedTeamBlocksNoTurnCommandOrOtherSession() throws Exception {
    SessionLog log = decideAndContinueWhileTheTeamIsLocked();
    String id = log.session().id();

    sessions().say(id, new SayRequest("Hurry"));
    assertThat(sessions().show(id).turns()).isEqualTo(1);
    assertThat(sessions().stop(id, StopCause.INTERRUPT).state()).isEqualTo(State.INTERRUPTED);
    assertThat(run().state()).isEqualTo(State.COMPLETED);

    // Anything that waited for the lock would have timed out by now, and left a notice.
    assertThat(notices(log)).isEmpty();
    assertThat(marker(log)).exists();
    unlock.complete(null);
    sessions().awaitIdle(log);
    assertThat(decisions).content().contains("Use tabs");
    assertThat(marker(log)).doesNotExist();
  }

  @Test
  void resumingBeforeEarlierWritesFinishLosesAndDuplicatesNothing() throws Exception {
    SessionLog log = decideAndContinueWhileTheTeamIsLocked();
    sessions().stop(log.session().id(), StopCause.INTERRUPT);

    sessions().resume(log.session().id(), new ResumeRequest(null, null, null), Caller.LOCAL);
    TestBroker.until(() -> !log.session().running());
    unlock.complete(null);

    assertThat(log.awaitStop().state()).isEqualTo(State.COMPLETED);
    assertThat(decisions)
        .content()
        .containsOnlyOnce("**What:** Use tabs")
        .containsOnlyOnce("**What:** Use UTC");
    assertThat(notices(log)).isEmpty();
    assertThat(marker(log)).doesNotExist();
  }

  @Test
  void theEndOfAnEarlierRunLeavesTheMarkerOfTheRunThatFollows() throws Exception {
    solo(ScriptedRuntime.Call::hang);
    SessionLog log = broker.start(broker.request());
    lockTheTeam();
    sessions().stop(log.session().id(), StopCause.INTERRUPT);
    sessions().resume(log.session().id(), new ResumeRequest(null, null, null), Caller.LOCAL);

    unlock.complete(null);
    log.awaitBackgroundListener();

    assertThat(marker(log)).exists();
  }

  @Test
  void theDaemonStopsOnlyAfterItsPendingWrites() throws Exception {
    SessionLog log = decideAndContinueWhileTheTeamIsLocked();
    sessions().stop(log.session().id(), StopCause.INTERRUPT);

    Thread stopping = Thread.startVirtualThread(broker::close);
    TestBroker.until(() -> stopping.getState() != Thread.State.RUNNABLE);
    unlock.complete(null);
    stopping.join();

    assertThat(decisions).content().contains("Use tabs");
  }

  @Test
  void aFailedWriteIsReportedAndTheNextDaemonRetriesIt() throws IOException {
    solo(call -> call.after(go).report(DECIDES.formatted("done", "Use tabs")));
    SessionLog log = broker.start(broker.request());
    Path inTheWay = broker.write("app/.squad/decisions", "a file where a folder must be");
    go.complete(null);

    assertThat(broker.finish(log).state()).isEqualTo(State.COMPLETED);
    assertThat(notices(log)).anyMatch(text -> text.contains("memory could not be written"));

    Files.delete(inTheWay);
    broker.restart();
    assertThat(decisions).content().containsOnlyOnce("**What:** Use tabs");
    assertThat(marker(log)).doesNotExist();
  }

  @Test
  void aRallysDecisionIsSavedBeforeTheEndCommandReturns() throws IOException {
    SessionLog log =
        broker.start(
            StartRequest.builder().participants(List.of("a", "b")).repo(broker.repo.toString()));
    String id = log.session().id();

    sessions().turn(id, turn("a", "ok").remembering(List.of("Use tabs"), null));
    assertThat(broker.repo.resolve(".squad/decisions/inbox")).isNotEmptyDirectory();

    sessions().stop(id, StopCause.END);
    assertThat(decisions).content().contains("Use tabs");
  }
}
