package dev.rallish.jobs.team;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.EvalRequest;
import dev.rallish.contract.Evaluation;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.platform.home.TrustStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EvalsTest extends WithJobs {
  @BeforeEach
  void writeCases() throws IOException {
    team("Backend", "Tester");
    for (String name : List.of("42", "43")) {
      String text = "Make it " + name + ".\n\n**Check:** `grep -qx " + name + " answer`\n";
      Path file = broker.write("app/.squad/agents/backend/evals/" + name + ".md", text);
      new TrustStore(broker.home).grant(file, List.of(text));
    }
  }

  private RunningJob eval(String member, Budget budget) throws IOException {
    return broker
        .services()
        .teamJobs()
        .eval(new EvalRequest(broker.repo.toString(), member, "p", budget, false, null));
  }

  private void agent(ScriptedRuntime.Script script) throws IOException {
    broker.preset(
        "exit_when: [tests_pass, agent_done]\nroles: [%s]".formatted(broker.role("solo", script)));
  }

  @Test
  void theCheckDecidesAndNoWorktreeIsLeft() throws IOException {
    agent(call -> call.write("answer", "42\n").done("Done."));

    JobView job = awaitEnd(eval("Backend", turns(1)).id());

    assertThat(job.result().evaluation().cases())
        .extracting(Evaluation.Case::passed)
        .containsExactly(true, false);
    assertThat(job.detail()).isEqualTo("1 case did not pass.");
    assertThat(broker.git("worktree", "list")).hasLineCount(1);
  }

  @Test
  void casesThatTheBudgetDoesNotReachAreSkipped() throws IOException {
    agent(call -> call.use(10, 1).write("answer", "42\n").done("Done."));

    JobView job = awaitEnd(eval("Backend", dollars("1")).id());

    assertThat(job.result().evaluation().cases().getLast().session()).isNull();
    assertThat(job.sessions()).hasSize(1);
    assertThat(job.state()).isEqualTo(State.EXHAUSTED);
  }

  @Test
  void anInterruptedCaseIsRunAgain() throws IOException {
    agent(ScriptedRuntime.Call::hang);
    RunningJob job = eval("Backend", turns(1));
    awaitCalls("solo", 1);
    job.stop("Enough.");
    assertThat(broker.git("worktree", "list")).hasLineCount(1);

    agent(
        call ->
            call.write("answer", call.prompt().contains("Make it 43") ? "43\n" : "42\n")
                .done("Done."));
    jobs().resume(job.id(), Budget.NONE, null);

    assertThat(awaitEnd(job.id()).result().evaluation().passed()).isEqualTo(2);
  }

  @Test
  void aMemberWithoutCasesIsRefused() {
    assertRefused(Refusal.Kind.INVALID, "has no cases", () -> eval("Tester", null));
    assertRefused(Refusal.Kind.INVALID, "needs a repo and a member", () -> eval(null, null));
  }
}
