package dev.rallish.jobs.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.JobView;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.Caller;
import dev.rallish.jobs.core.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class JobRunnerTest extends WithJobs {
  private static final String PLAN =
      "```json\n{\"title\":\"Epic\",\"tasks\":[{\"title\":\"One\"}]}\n```\n";

  private final CompletableFuture<Void> go = new CompletableFuture<>();

  /** A plan whose planner works until {@link #go}. */
  private RunningJob plan(StartRequest.Local local) throws IOException {
    solo(
        call ->
            call.use(10, 0.25).after(go).closed().isDone()
                ? call.hang()
                : call.answer(PLAN + "```rallish\n{\"status\":\"done\"}\n```"));
    RunningJob job =
        broker
            .services()
            .plans()
            .plan(new PlanJobRequest(broker.request().local(local).build(), true));
    TestBroker.until(() -> job.budget().total().usage().totalTokens() > 0);
    return job;
  }

  @Test
  void aStoppedJobSaysWhyAndHowToGoOnAndResumesItsOwnSession() throws IOException {
    RunningJob job = plan(broker.fromClient());
    assertRefused(
        Refusal.Kind.NOT_NOW, "is running", () -> jobs().resume(job.id(), Budget.NONE, null));
    assertRefused(Refusal.Kind.NOT_NOW, "a plan for", () -> jobs().requireIdle());

    job.stop("Enough.");
    JobView stopped = awaitEnd(job.id());
    go.complete(null);
    jobs().resume(job.id(), Budget.NONE, broker.variables);
    JobView resumed = awaitEnd(job.id());

    assertThat(List.of(stopped.state(), stopped.detail(), stopped.hint()))
        .containsExactly(
            State.INTERRUPTED, "Enough.", "Resume it with: rallish job resume " + job.id());
    assertThat(resumed.state()).isEqualTo(State.COMPLETED);
    assertThat(resumed.sessions()).hasSize(1).isEqualTo(stopped.sessions());
    assertThat(resumed.knownCostUsd()).isEqualByComparingTo("0.5");
    assertRefused(
        Refusal.Kind.NOT_NOW,
        "only an interrupted job",
        () -> jobs().resume(job.id(), Budget.NONE, null));
  }

  @Test
  void aClientsEnvironmentIsNeverWrittenSoARestartInterruptsItsJob() throws IOException {
    var variables = new HashMap<>(broker.variables);
    variables.put("MY_TOKEN", "hunter2-hunter2");
    RunningJob job = plan(StartRequest.Local.NONE.withEnvironment(variables));

    crash(job.id(), Files.readAllLines(logOf(job.id())));

    assertThat(awaitEnd(job.id()).detail()).isEqualTo("Its daemon died.");
    assertThat(logOf(job.id())).content().doesNotContain("hunter2", "MY_TOKEN");
    assertThat(broker.home.jobs().toFile().list()).containsExactly(job.id() + ".jsonl");
  }

  @Test
  void resumingItsSessionResumesTheJob() throws IOException {
    RunningJob job = plan(broker.fromClient());
    broker.restart();
    go.complete(null);

    sessions()
        .resume(
            awaitEnd(job.id()).session(),
            new ResumeRequest(null, null, broker.variables),
            Caller.LOCAL);

    TestBroker.until(() -> latest("plan").state() == State.COMPLETED);
    assertThat(latest("plan").result().tasks())
        .extracting(TaskView::title)
        .containsExactly("Epic", "One");
  }

  @Test
  void aJobInTheDaemonsEnvironmentGoesOnByItself() throws IOException {
    RunningJob job = plan(null);

    broker.restart();
    go.complete(null);

    JobView ended = awaitEnd(job.id());
    assertThat(ended.state()).isEqualTo(State.COMPLETED);
    assertThat(ended.sessions()).hasSize(1);
  }

  @Test
  void aJobWhoseLogCannotBeWrittenStartsNoMoreSessionsAndSaysSo() throws IOException {
    RunningJob job = plan(null);
    Files.delete(logOf(job.id()));
    go.complete(null);

    Job ended = job.end().join();

    assertThat(ended.state()).isEqualTo(State.COMPLETED);
    assertThat(ended.stop().detail()).startsWith("Its log could not be written");
  }

  @Test
  void aDamagedLogIsNamedAndKeepsNothingElseFromWorking() throws IOException {
    go.complete(null);
    String damaged = plan(null).end().join().id();
    List<String> lines = new ArrayList<>(Files.readAllLines(logOf(damaged)));
    lines.remove(1);

    crash(damaged, lines);

    assertRefused(
        Refusal.Kind.FAILED, damaged + ".jsonl:2 cannot be read", () -> jobs().find(damaged));
    assertThat(new JobHistory(jobs()).list(10)).isEmpty();
    assertRefused(Refusal.Kind.NOT_FOUND, "no job", () -> jobs().find("../config"));
  }

  @Test
  void aLogIsPrunedOnlyOnceItsSessionsAre() throws IOException {
    go.complete(null);
    String id = plan(null).end().join().id();
    var history = new JobHistory(jobs());

    history.prune(Duration.ZERO);
    assertThat(logOf(id)).exists();

    broker.services().history().prune(new PruneRequest(0, true, false));
    history.prune(Duration.ofDays(1));
    assertThat(logOf(id)).exists();
    history.prune(Duration.ZERO);
    assertThat(history.list(10)).isEmpty();
  }

  @Test
  void idsKeepTheirOrderWhenTheClockGoesBack() {
    String first = jobs().nextId(null);
    broker.clock.advance(Duration.ofDays(-1));

    assertThat(jobs().nextId(null)).isGreaterThan(first);
  }

  @Test
  void aBudgetGivenOnResumingAppliesToTheInterruptedSession() throws IOException {
    RunningJob job = plan(null);
    job.stop("Enough.");
    assertRefused(
        Refusal.Kind.BUDGET_SPENT,
        "already spent",
        () -> jobs().resume(job.id(), dollars("0.25"), null));

    jobs().resume(job.id(), dollars("0.4"), null);

    assertThat(awaitEnd(job.id()).state()).isEqualTo(State.EXHAUSTED);
  }

  @Test
  void aJobThatCannotEvenBeginEndsWithTheReason() throws IOException {
    RunningJob job =
        jobs().create(jobs().nextId(null), plan(null).stop("Enough.").kind(), Budget.NONE, null);

    job.launch(
        () -> {
          throw Refusal.failed("its repository is gone", "Bring it back.");
        });

    assertThat(awaitEnd(job.id()).detail()).isEqualTo("its repository is gone. Bring it back.");
  }
}
