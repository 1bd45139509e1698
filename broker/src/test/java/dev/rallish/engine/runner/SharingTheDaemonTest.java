package dev.rallish.engine.runner;

import static dev.rallish.contract.Refusal.Kind.BUSY;
import static dev.rallish.contract.Refusal.Kind.NOT_NOW;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.SessionView.WaitingFor;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.ExternalTask;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SharingTheDaemonTest extends WithBroker {
  private SessionLog startExternalTask() throws IOException {
    return sessions()
        .startExternalTask(
            new ExternalTask("p", "Think", null, false, Budget.NONE, Map.of(), "", _ -> {}));
  }

  @Test
  void twoSessionsNeverEditOneFolder() throws IOException {
    solo(Call::hang);
    SessionLog first = start();
    Path inner = Files.createDirectory(plain.resolve("inner"));

    assertRefused(
        NOT_NOW, first.session().id(), () -> broker.start(request().repo(inner.toString())));
    assertThat(sessions().list()).as("a refused session leaves nothing").hasSize(1);

    sessions().stop(first.session().id(), StopCause.INTERRUPT);
    assertThat(start().session().running()).isTrue();
  }

  @Test
  void aWorktreeIsNoPartOfItsCheckout() {
    var claims = new FolderClaims();
    claims.claim("tree", Path.of("/app/.worktrees/a"));
    claims.claim("top", Path.of("/app"));
    claims.claim("neighbour", Path.of("/app2"));

    assertRefused(
        NOT_NOW, "session tree", () -> claims.claim("x", Path.of("/app/.worktrees/a/src")));
    assertRefused(NOT_NOW, "is working in", () -> claims.claim("x", Path.of("/")));
  }

  @Test
  void theDaemonRunsNoMoreSessionsThanItsLimit() throws IOException {
    config("limits: {running_sessions: 1}");
    SessionLog first = startRally();

    assertRefused(BUSY, "its limit", this::startRally);
    sessions().stop(first.session().id(), StopCause.END);
    assertThat(startRally().session().running()).isTrue();
  }

  @Test
  void externalTasksKeepTheirQueueOrderAcrossARestart() throws IOException {
    config("a2a: {max_running: 1, max_queued: 2}");
    broker.preset("roles: [%s]".formatted(role("solo", "permissions: read", Call::hang)));
    String first = startExternalTask().session().id();
    SessionLog second = startExternalTask();
    SessionLog third = startExternalTask();
    assertThat(second.view().waitingFor()).isEqualTo(WaitingFor.QUEUE);
    assertRefused(BUSY, "2 waiting", this::startExternalTask);

    sessions().stop(first, StopCause.CANCEL);
    TestBroker.until(() -> second.view().activity() == SessionView.Activity.TURN);
    assertThat(third.view().waitingFor()).isEqualTo(WaitingFor.QUEUE);

    config("a2a: {max_running: 1, max_queued: 0}");
    broker.restart();
    assertThat(sessions().list())
        .filteredOn(view -> view.state() == State.RUNNING)
        .extracting(SessionView::waitingFor)
        .containsExactlyInAnyOrder(null, WaitingFor.QUEUE);
  }

  @Test
  void anExternalTaskThatWaitsForAPersonReleasesItsPlace() throws IOException {
    config("a2a: {max_running: 1}");
    broker.preset("roles: [{id: me, runtime: live, permissions: read}]");
    startExternalTask();

    awaitWaiting(startExternalTask(), WaitingFor.SEAT);
  }

  @Test
  void placesAreGivenInOrderAndNeverBeyondTheLimit() throws IOException {
    config("a2a: {max_running: 3, max_queued: 100}");
    for (int seed = 0; seed < 10; seed++) {
      var random = new Random(seed);
      var queue = new SessionQueue(broker.services().config());
      var line = new ArrayList<SessionQueue.Ticket>();
      for (int step = 0; step < 30; step++) {
        if (line.isEmpty() || random.nextInt(5) < 3) {
          line.add(queue.enter(false));
        } else {
          line.remove(random.nextInt(line.size())).close();
        }
        for (int place = 0; place < line.size(); place++) {
          assertThat(line.get(place).claim())
              .as("seed %d, step %d", seed, step)
              .isEqualTo(place < 3);
        }
      }
    }
  }

  @Test
  void aRestartContinuesASessionThatNeedsNoClient() throws IOException {
    solo(
        call ->
            broker.agents.calls("solo").size() == 1 ? call.use(7, 0).hang() : call.done("Again."));
    String id = start().session().id();
    awaitCalls("solo", 1);

    broker.restart();

    SessionView session = broker.finish(sessions().find(id));
    assertThat(outcome(session)).isEqualTo("completed goals_met");
    assertThat(session.usage().totalTokens()).isEqualTo(7);
  }

  @Test
  void aRestartInterruptsASessionThatHadItsClientsEnvironment() throws IOException {
    solo(Call::hang);
    String id = broker.start(request().local(broker.fromClient())).session().id();

    broker.restart();

    assertThat(outcome(sessions().find(id).view())).isEqualTo("interrupted daemon_stopped");
  }

  @Test
  void aCrashInTheMiddleOfATurnKeepsItsUsage() throws IOException {
    solo(call -> call.use(7, 0).hang());
    SessionLog log = broker.start(request().local(broker.fromClient()));
    TestBroker.until(() -> log.view().usage().totalTokens() == 7);
    Path file = log.folder().path().resolve("log.jsonl");
    byte[] atTheCrash = Files.readAllBytes(file);
    broker.close();
    assertRefused(BUSY, "the daemon is stopping", this::startRally);
    Files.write(file, atTheCrash);

    broker.restart();

    SessionLog recovered = sessions().find(log.session().id());
    assertThat(outcome(recovered.view())).isEqualTo("interrupted daemon_stopped");
    assertThat(events(recovered, Event.TurnAborted.class).getFirst().usage().totalTokens())
        .isEqualTo(7);
  }

  @Test
  void aRuntimeOfTheConfigRunsItsCommandWithItsArgumentsAndVariables() throws IOException {
    Path script = broker.write("agent.sh", "cat > /dev/null; echo $1 $COLOUR $HIDDEN");
    config(
        "runtimes: {mine: {runtime: command, command: [sh, %s], args: [hello], env: [COLOUR], model: m}}"
            .formatted(script));
    broker.preset("roles: [{id: a, runtime: mine}]\nbudget: {max_turns: 1, max_cost_usd: 1}");
    var variables = new HashMap<>(broker.variables);
    variables.putAll(Map.of("COLOUR", "blue", "HIDDEN", "no"));

    SessionView session =
        broker.finish(
            broker.start(request().local(StartRequest.Local.NONE.withEnvironment(variables))));

    assertThat(session.last().summary()).isEqualTo("hello blue");
  }
}
