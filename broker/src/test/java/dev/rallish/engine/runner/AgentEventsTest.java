package dev.rallish.engine.runner;

import static dev.rallish.contract.Refusal.Kind.NOT_NOW;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.AgentEvent;
import dev.rallish.contract.AnswerRequest;
import dev.rallish.contract.Output;
import dev.rallish.contract.SessionView.WaitingFor;
import dev.rallish.contract.StartRequest;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AgentEventsTest extends WithBroker {
  private static boolean ask(Call call, String tool) {
    var answer = new CompletableFuture<Boolean>();
    call.emit(new AgentEvent.Approval(tool, answer::complete)).after(answer);
    return answer.getNow(false);
  }

  @Test
  void aPersonAnswersEachCallByName() throws IOException {
    solo(call -> call.done(ask(call, "rm a") + " " + ask(call, "rm b")));
    SessionLog log = start();
    String id = log.session().id();

    awaitWaiting(log, WaitingFor.APPROVAL);
    sessions().answer(id, true, new AnswerRequest("rm a"));
    TestBroker.until(() -> "rm b".equals(log.view().waitingAbout()));
    assertRefused(
        NOT_NOW, "another call", () -> sessions().answer(id, true, new AnswerRequest("rm a")));
    sessions().answer(id, false, new AnswerRequest(null));

    assertThat(broker.finish(log).last().summary()).isEqualTo("true false");
  }

  @Test
  void noAnswerInTimeIsADenial() throws IOException {
    config("waits: {approval_minutes: 0.001}");
    solo(call -> call.done("granted: " + ask(call, "rm a")));

    assertThat(run().last().summary()).isEqualTo("granted: false");
  }

  @Test
  void aStopDeniesTheCallThatWaits() throws IOException {
    var answer = new CompletableFuture<Boolean>();
    solo(call -> call.emit(new AgentEvent.Approval("rm a", answer::complete)).hang());
    SessionLog log = start();
    awaitWaiting(log, WaitingFor.APPROVAL);

    assertThat(outcome(sessions().stop(log.session().id(), StopCause.CANCEL)))
        .isEqualTo("canceled ended_by_user");
    assertThat(answer).isCompletedWithValue(false);
  }

  @Test
  void outputReachesListenersAndTheTurnsFileWithoutSecrets() throws IOException {
    String secret = "sk-0123456789abcdefghijklmnop";
    var variables = new HashMap<>(broker.variables);
    variables.put("MY_API_KEY", secret);
    var go = new CompletableFuture<Void>();
    solo(
        call ->
            call.emit(new AgentEvent.Text("The key is " + secret.substring(0, 9)))
                .emit(new AgentEvent.Text(secret.substring(9) + "\n"))
                .emit(new AgentEvent.Tool("curl " + secret))
                .use(1, 0)
                .after(go)
                .done("Used " + secret));
    SessionLog log =
        broker.start(request().local(StartRequest.Local.NONE.withEnvironment(variables)));
    TestBroker.until(() -> log.view().usage().totalTokens() == 1);

    try (Subscription late = log.subscribe(true)) {
      assertThat(late.takeOutput()).extracting(Output::kind).containsExactly(Output.Kind.TOOL);
    }
    go.complete(null);
    broker.finish(log);

    assertThat(log.folder().endOfOutput(1, 1_000))
        .contains("The key is", "[curl ")
        .doesNotContain("0123456789");
    assertThat(log.folder().endOfOutput(2, 1_000)).isEmpty();
    assertThat(log.folder().path().resolve("log.jsonl")).content().doesNotContain(secret);
  }

  @Test
  void aFloodOfNoticesAndTextIsCutOff() throws IOException {
    solo(
        call -> {
          call.emit(new AgentEvent.Denied("git push"));
          IntStream.range(0, 60).forEach(i -> call.emit(new AgentEvent.Notice("notice " + i)));
          IntStream.range(0, 4)
              .forEach(_ -> call.emit(new AgentEvent.Text("word\n".repeat(200_000))));
          return call.done("Quiet now.");
        });
    SessionLog log = start();
    broker.finish(log);

    assertThat(events(log, Event.ToolDenied.class))
        .containsExactly(new Event.ToolDenied(1, "solo", "git push"));
    assertThat(notices(log)).filteredOn(text -> text.startsWith("notice")).hasSize(49);
    assertThat(Files.size(log.folder().output(1))).isEqualTo(2 << 20);
  }

  @Test
  void aFloodOfUsageReportsIsThinnedAndItsTotalIsExact() throws IOException {
    solo(
        call -> {
          IntStream.rangeClosed(1, 600).forEach(i -> call.use(100_000L + i, 0));
          return call.done("Counted.");
        });
    SessionLog log = start();

    assertThat(broker.finish(log).usage().totalTokens()).isEqualTo(100_600);
    assertThat(events(log, Event.UsageReported.class)).hasSize(501);
  }
}
