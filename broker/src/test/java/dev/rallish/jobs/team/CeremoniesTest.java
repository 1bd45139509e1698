package dev.rallish.jobs.team;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.Teamwork;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.ExternalTask;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.runner.WithJobs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CeremoniesTest extends WithJobs {
  private static final StartRequest.Local TEAM =
      StartRequest.Local.NONE.with(new Teamwork(Teamwork.Use.ROUTE, "Backend", null, null));

  private ScriptedRuntime.Script design =
      call ->
          call.use(10, 0.25)
              .report("{'summary':'Call it total.','decisions':['Sums are named total']}");
  private ScriptedRuntime.Script work =
      call -> call.use(10, 0.25).write("answer", "42\n").done("Fixed.");

  @BeforeEach
  void foundTheTeam() throws IOException {
    team("Lead", "Backend");
    ceremonies("Design", "Retro");
    solo(
        call ->
            call.prompt().contains("Agenda of Design")
                ? design.play(call)
                : call.prompt().contains("Agenda of Retro")
                    ? call.report("{'summary':'Learnt.'}")
                    : work.play(call));
  }

  /** The presets of all sessions, oldest first, once no job is left. */
  private List<String> held() {
    awaitAllJobs();
    return sessions().list().reversed().stream().map(SessionView::preset).toList();
  }

  @Test
  void theWorkWaitsForWhatComesBeforeItAndIsToldTheOutcome() throws IOException {
    SessionLog log = broker.start(broker.request().local(TEAM).budget(dollars("1")));

    assertThat(held()).containsExactly("Design", "p");
    assertThat(broker.agents.calls("solo").getLast().prompt())
        .contains("Call it total.", "Sums are named total");
    assertThat(log.view().budget().maxCostUsd()).isEqualByComparingTo("0.75");
    assertThat(latest("ceremonies").knownCostUsd()).isEqualByComparingTo("0.5");
  }

  @Test
  void thePageStartsThemTooAndAFailureIsLookedBackOn() throws IOException {
    work = call -> call.report("{'summary':'Tried.'}");
    config("allowed_repos: ['" + broker.repo + "']");

    sessions().start(broker.request().local(TEAM).budget(turns(1)).build(), Caller.DASHBOARD);

    assertThat(held()).containsExactly("Design", "p", "Retro");
    assertRefused(
        Refusal.Kind.FORBIDDEN,
        "socket",
        () ->
            sessions()
                .start(broker.request().local(TEAM.withTest("id")).build(), Caller.DASHBOARD));
    assertRefused(
        Refusal.Kind.FORBIDDEN,
        "socket",
        () -> sessions().start(broker.request().local(TEAM).build(), Caller.REMOTE));
  }

  @Test
  void aScheduleStartsThemToo() throws IOException {
    broker
        .services()
        .schedules()
        .add(
            new ScheduleRequest(
                "nightly",
                "0 3 * * *",
                broker.repo.toString(),
                "p",
                "Tidy up",
                "Backend",
                false,
                null));

    broker.services().schedules().run("nightly");

    assertThat(held()).containsExactly("Design", "p");
  }

  @Test
  void aBoardRunPaysForThoseOfItsTasks() throws IOException {
    broker
        .services()
        .tasks()
        .add(
            broker.repo,
            List.of(Json.read("{\"title\":\"Fix it\"}", TaskDraft.class)),
            false,
            false,
            Caller.LOCAL);

    broker
        .services()
        .runs()
        .start(
            broker.repo, new RunRequest("p", 1, null, null, false, null, null, null, TEAM, null));

    assertThat(held()).containsExactly("Design", "p");
    assertThat(broker.services().runs().show(broker.repo, null).knownCostUsd())
        .isEqualByComparingTo("0.5");
  }

  @Test
  void aSessionWithoutMembersHasNone() throws IOException {
    broker.finish(broker.start(broker.request()));

    assertThat(held()).containsExactly("p");
  }

  @Test
  void aCeremonyThatSpendsTheBudgetKeepsTheWorkFromBeginningUntilItIsResumed() throws IOException {
    SessionLog log = broker.start(broker.request().local(TEAM).budget(dollars("0.25")));

    assertThat(broker.finish(log).detail())
        .isEqualTo("The work has not begun: Design spent the budget.");
    assertThat(log.view().turns()).isZero();
    awaitAllJobs();
    assertRefused(
        Refusal.Kind.BUDGET_SPENT, "have spent its budget", () -> resume(log, Budget.NONE));
    assertThat(resume(log, dollars("1")).state()).isEqualTo(State.COMPLETED);
    TestBroker.until(() -> latest("ceremonies").state() == State.COMPLETED);
    assertThat(latest("ceremonies").knownCostUsd()).isEqualByComparingTo("0.5");
  }

  @Test
  void cancelingTheWaitingWorkEndsItsCeremony() throws IOException {
    design = ScriptedRuntime.Call::hang;
    SessionLog log = broker.start(broker.request().local(TEAM));
    awaitCalls("solo", 1);
    assertThat(log.view().waitingFor()).isEqualTo(SessionView.WaitingFor.CEREMONY);

    sessions().stop(log.session().id(), StopCause.CANCEL);

    awaitAllJobs();
    assertThat(sessions().list())
        .extracting(SessionView::state)
        .containsExactlyInAnyOrder(State.CANCELED, State.INTERRUPTED);
  }

  @Test
  void aRestartDuringACeremonyLosesNeitherItNorTheWork() throws IOException {
    ScriptedRuntime.Script usual = design;
    design = ScriptedRuntime.Call::hang;
    String id = broker.start(broker.request().local(TEAM)).session().id();
    awaitCalls("solo", 1);
    design = usual;

    broker.restart();

    assertThat(held()).containsExactly("Design", "p");
    assertThat(sessions().find(id).view().state()).isEqualTo(State.COMPLETED);
  }

  @Test
  void aRefusedSessionLeavesNoJob() throws IOException {
    work = ScriptedRuntime.Call::hang;
    broker.start(broker.request());

    assertThatThrownBy(() -> broker.start(broker.request().local(TEAM)))
        .isInstanceOf(Refusal.class);

    assertThat(jobs().running()).isEmpty();
    assertThat(broker.home.jobs()).isEmptyDirectory();
  }

  @Test
  void workThatIsResumedAfterAnInterruptedCeremonyGetsOnlyWhatIsLeft() throws IOException {
    design = call -> call.use(10, 0.75).hang();
    work = call -> call.use(10, 0.3).hang();
    SessionLog log = broker.start(broker.request().local(TEAM).budget(dollars("1")));
    TestBroker.until(() -> latest("ceremonies").knownCostUsd().signum() > 0);
    jobs().running().getFirst().stop("Enough.");

    SessionView resumed = resume(log, Budget.NONE);

    assertThat(resumed.reason()).isEqualTo(Reason.COST_EXHAUSTED);
    assertThat(resumed.budget().maxCostUsd()).isEqualByComparingTo("0.25");
  }

  @Test
  void aCeremonyThatCannotBeHeldSaysWhyAndStopsTheWork() throws IOException {
    config("limits: {running_sessions: 2}");
    design =
        call -> {
          config("limits: {running_sessions: 1}");
          return call.done("Met.");
        };
    startRally();
    Path file = broker.repo.resolve(".squad/ceremonies.md");
    Files.writeString(file, Files.readString(file).replace("| after |", "| before |"));

    SessionView stopped = broker.finish(broker.start(broker.request().local(TEAM)));

    assertThat(stopped.detail()).startsWith("The work has not begun: Retro cannot be held");
    assertThat(awaitEnd(latest("ceremonies").id()).problem()).isNotNull();
  }

  @Test
  void anOutsidePartysCeremonyWaitsForItsPlaceInTheQueue() throws IOException {
    config("a2a: {max_running: 1}\nallowed_repos: ['" + broker.repo + "']");
    var go = new CompletableFuture<Void>();
    broker.preset(
        "exit_when: [agent_done]\nroles: [%s]"
            .formatted(
                role(
                    "solo",
                    "member: Backend, permissions: read",
                    call -> call.after(go).done("Met."))));
    var task =
        new ExternalTask(
            "p", "Look", broker.repo.toString(), false, Budget.NONE, Map.of(), "", _ -> {});
    SessionLog first = sessions().startExternalTask(task);
    SessionLog second = sessions().startExternalTask(task);
    awaitCalls("solo", 1);
    go.complete(null);

    assertThat(held()).containsExactly("Design", "p", "Design", "p");
    assertThat(sessions().list().get(1).createdAt()).isAfterOrEqualTo(first.view().updatedAt());
    assertThat(second.view().state()).isEqualTo(State.COMPLETED);
  }
}
