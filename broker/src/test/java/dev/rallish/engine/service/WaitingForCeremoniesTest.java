package dev.rallish.engine.service;

import static dev.rallish.contract.Refusal.Kind.BUSY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.SessionView.WaitingFor;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.SessionScenario;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WaitingForCeremoniesTest extends WithBroker {
  private final List<String> calls = new CopyOnWriteArrayList<>();

  @BeforeEach
  void scheduleACeremonyBeforeEachSession() throws IOException {
    broker.write(
        "app/.squad/team.md",
        """
        ## Members
        | Name | Role | Charter | Status |
        |------|------|---------|--------|
        | Ann | Developer | — | Active |
        """);
    solo(call -> call.done("Done."), "budget: {max_turns: 5}");
    sessions()
        .scheduleCeremoniesWith(
            (_, _) ->
                Optional.of(
                    new CeremonyScheduler.Scheduled() {
                      @Override
                      public String job() {
                        return "job1";
                      }

                      @Override
                      public boolean holdsSession() {
                        return true;
                      }

                      @Override
                      public void start() {
                        calls.add("start");
                      }

                      @Override
                      public void cancel() {
                        calls.add("cancel");
                      }
                    }));
  }

  private SessionLog startWithTheTeam() throws IOException {
    return broker.start(
        broker.request().local(StartRequest.Local.NONE.with(Teamwork.of(Teamwork.Use.ROUTE))));
  }

  @Test
  void theFirstTurnComesAfterTheBriefingAndHasItsConclusions() throws IOException {
    SessionLog log = startWithTheTeam();
    assertThat(log.view().waitingFor()).isEqualTo(WaitingFor.CEREMONY);
    assertThat(log.view().labels()).containsEntry(CeremonyScheduler.LABEL, "job1");
    assertThat(calls).containsExactly("start");

    log.submit(new Command.Brief(List.of(SessionScenario.CEREMONY_NOTES), turns(2)));

    assertThat(broker.finish(log).budget().maxTurns()).isEqualTo(2);
    assertThat(broker.agents.calls("solo"))
        .singleElement()
        .extracting(Call::prompt)
        .asString()
        .contains(SessionScenario.CEREMONY_NOTES.text());
  }

  @Test
  void aWaitingSessionLeavesItsPlaceUnderTheDaemonsLimitToItsCeremony() throws IOException {
    config("limits: {running_sessions: 1}");
    startWithTheTeam();

    assertThat(startRally().session().running()).isTrue();
    assertRefused(BUSY, "its limit", this::startRally);
  }

  @Test
  void aSessionThatIsRefusedCancelsItsCeremonies() throws IOException {
    config("limits: {running_sessions: 1}");
    startRally();

    assertRefused(BUSY, "its limit", this::startWithTheTeam);
    assertThat(calls).containsExactly("cancel");
  }
}
