package dev.rallish.engine.prompt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.contract.TurnRequest;
import org.junit.jupiter.api.Test;

class TeamKeysTest {
  private static Report report(String keys) {
    return TeamKeys.of(
        Json.read(("{'as':'a','summary':'ok'," + keys + "}").replace('\'', '"'), TurnRequest.class),
        text -> text.replace("secret", "***"));
  }

  @Test
  void decisionsAreTextsOrObjectsAndEachTextIsCleaned() {
    Report report =
        report(
            "'decisions':['Use tabs',{'what':'Hide the secret','why':'It is secret'},'...',{}],'learnings':['A secret']");

    assertThat(report.decisions())
        .containsExactly(
            new Report.Decision("Use tabs", null, Report.Keep.IF_MERGED),
            new Report.Decision("Hide the ***", "It is ***", Report.Keep.IF_MERGED));
    assertThat(report.learnings()).containsExactly("A ***");
  }

  @Test
  void aHandOffAndAQuestionAreKept() {
    Report report =
        report("'handoff':{'constraints':'No new files'},'delegate':{'to':'Bo','question':'Why?'}");

    assertThat(report.handoff()).isEqualTo(new Report.Handoff(null, "No new files"));
    assertThat(report.delegate()).isEqualTo(new Report.Question("Bo", "Why?"));
  }

  @Test
  void aLiveSeatsReportWithInvalidTeamKeysIsRefused() {
    assertThatThrownBy(() -> report("'decisions':[{'why':'Because'}]"))
        .hasMessageContaining("had no \"what\"");
    assertThatThrownBy(() -> report("'delegate':{'to':'Bo','question':'...'}"))
        .hasMessageContaining("its delegate");
    assertThatThrownBy(() -> report("'learnings':[" + "'x',".repeat(10) + "'x']"))
        .hasMessageContaining("more than 10");
  }
}
