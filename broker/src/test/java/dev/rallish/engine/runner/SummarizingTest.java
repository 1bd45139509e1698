package dev.rallish.engine.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.CostReport.By;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.service.WithBroker;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SummarizingTest extends WithBroker {
  private SessionLog overflowWith(ScriptedRuntime.Script summarizer) throws IOException {
    broker.role("short", summarizer);
    solo(
        call ->
            call.turn().number() == 1
                ? call.report("{'summary':'Noted.','scratch':'" + "note ".repeat(300) + "'}")
                : call.done("Read."),
        "scratch: {max_kb: 1, summarize_with: 'scripted:short'}");
    SessionLog log = start();
    assertThat(outcome(broker.finish(log))).isEqualTo("completed goals_met");
    return log;
  }

  @Test
  void theSummaryReplacesTheNotesAndIsPaidFor() throws IOException {
    SessionLog log =
        overflowWith(call -> call.emit(new AgentEvent.Text("Hm")).use(40, 0.5).answer("The gist."));

    assertThat(broker.agents.calls("solo").getLast().prompt())
        .contains("The gist.")
        .doesNotContain("note note");
    assertThat(broker.agents.calls("short").getFirst().spec().access().level())
        .isEqualTo(Access.Level.READ);
    assertThat(log.view().usage().totalTokens()).isEqualTo(40);
    assertThat(
            CostReports.of(broker.services().ledger(), By.ROLE, null, null, false)
                .rows()
                .getFirst())
        .extracting(CostReport.Row::key, CostReport.Row::turns)
        .containsExactly("summarizer", 0);
  }

  @Test
  void ifTheSummarizerFailsTheNotesAreCut() throws IOException {
    SessionLog log = overflowWith(call -> call.fail(Failure.CRASHED, "Out of memory."));

    assertThat(notices(log)).contains("The summarizer gave no answer. Out of memory.");
    assertThat(log.session().recentTurns().scratch().text()).startsWith("[Older notes were cut.");
  }

  @Test
  void aSummarizerThatCannotStartIsNamed() throws IOException {
    broker.agents.uninstall("short");

    assertThat(notices(overflowWith(Call::hang)))
        .contains("The summarizer cannot start: short is not installed.");
  }
}
