package dev.rallish.engine.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Budget;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TestRunsTest extends WithBroker {
  private void testedBy(String command, ScriptedRuntime.Script script, String more)
      throws IOException {
    broker.preset(
        "exit_when: [tests_pass, agent_done]\ntest_command: %s\nroles: [%s]\n%s"
            .formatted(command, broker.role("solo", script), more));
  }

  @Test
  void aFailuresOutputGoesToTheNextTurnWithoutColours() throws IOException {
    broker.write("plain/t.sh", "printf '\\033[31mwrong answer\\033[0m' >&2; grep -q 2 answer");
    testedBy(
        "sh t.sh",
        call ->
            call.write("answer", "x".repeat(call.turn().number()) + call.turn().number())
                .done("Try."),
        "");

    assertThat(run().verified()).isTrue();
    assertThat(broker.agents.calls("solo").getLast().prompt())
        .contains("wrong answer")
        .doesNotContain("[31m");
  }

  @Test
  void testsThatHangFailAtTheirLimit() throws IOException {
    testedBy(
        "sleep 600",
        call -> call.write("a", "1").done("Try."),
        "test_timeout_minutes: 0.001\nbudget: {max_turns: 1}");
    SessionLog log = start();

    assertThat(broker.finish(log).verified()).isFalse();
    assertThat(events(log, Event.TestsRan.class).getFirst().run().output())
        .contains("test_timeout_minutes");
  }

  @Test
  void testsThatAStopCutShortRunAgainAfterAResume() throws IOException {
    broker.write("plain/t.sh", "[ -e ../started ] || { touch ../started; sleep 600; }");
    testedBy("sh t.sh", call -> call.write("a", "1").done("Try."), "");
    SessionLog log = start();
    TestBroker.until(() -> Files.exists(broker.root.resolve("started")));

    sessions().stop(log.session().id(), StopCause.INTERRUPT);

    assertThat(events(log, Event.TestsAborted.class)).hasSize(1);
    assertThat(resume(log, Budget.NONE).verified()).isTrue();
    assertThat(broker.agents.calls("solo")).hasSize(1);
  }

  @Test
  void aFileThatEveryRunRewritesDoesNotKeepTheSessionFromEnding() throws IOException {
    broker.write("plain/stamp", "");
    broker.write("plain/t.sh", "echo run >> stamp; echo run >> report");
    testedBy("sh t.sh", call -> call.write("a", "1").done("Try."), "");
    SessionLog log = start();

    assertThat(outcome(broker.finish(log))).isEqualTo("completed goals_met");
    assertThat(notices(log))
        .anyMatch(text -> text.equals("These files changed while the tests ran: stamp"))
        .anyMatch(text -> text.startsWith("Each test run rewrites"));
  }

  @Test
  void aReviewerSeesTheDiffAndTheUserIsToldThatHeadMoved() throws IOException {
    broker.preset(
        "exit_when: [reviewer_approved]\nroles: [%s, %s]"
            .formatted(
                broker.role(
                    "executor",
                    call -> {
                      call.write("answer", "42\n");
                      broker.commit("By the agent");
                      return call.done("Fixed.");
                    }),
                broker.role(
                    "reviewer", call -> call.report("{'verdict':'approve','summary':'Good.'}"))));
    SessionLog log = broker.start(broker.request());

    assertThat(broker.finish(log).approved()).isTrue();
    Call review = broker.agents.calls("reviewer").getFirst();
    assertThat(review.prompt()).contains("-41\n+42");
    assertThat(review.spec().access().level()).isEqualTo(Access.Level.READ);
    assertThat(review.spec().access().folders()).containsExactly(log.folder().agentFiles());
    assertThat(notices(log)).anyMatch(text -> text.contains("HEAD moved"));
  }

  @Test
  void aShellCommandGetsOnlyTheNamedVariablesAndCanBeStopped() throws IOException {
    var variables = new HashMap<>(broker.variables);
    variables.putAll(Map.of("NAMED", "a", "OTHER", "b"));
    try (var launcher = new Launcher()) {
      var shell = new Shell(launcher, new Environment(variables), List.of("NAMED"));

      assertThat(
              shell.run(
                  "echo $NAMED$OTHER$MORE",
                  plain,
                  Map.of("MORE", "c"),
                  TestBroker.TIMEOUT,
                  new CompletableFuture<>()))
          .isEqualTo(new Shell.Result(true, "ac"));
      assertThat(
              shell.run(
                  "sleep 600",
                  plain,
                  Map.of(),
                  TestBroker.TIMEOUT,
                  CompletableFuture.completedFuture(null)))
          .isEqualTo(new Shell.Result(false, "rallish stopped it before it had finished."));
    }
  }
}
