package dev.rallish.adapters.acp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.warm.RecordingLine;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class AcpDialogueTest {
  private final RecordingLine line = new RecordingLine();

  private AcpDialogue prompted(String vendor) throws IOException {
    var dialogue =
        new AcpDialogue(
            line,
            RecordingLine.spec(null),
            Vendor.CLIS.stream()
                .filter(each -> each.name().equals(vendor))
                .findFirst()
                .orElseThrow());
    dialogue.ask("p".repeat(400));
    RecordingLine.play(dialogue, "{'id':1,'result':{}}", "{'id':2,'result':{'sessionId':'s'}}");
    return dialogue;
  }

  private static String says(String text) {
    return "{'method':'session/update','params':{'update':{'sessionUpdate':'agent_message_chunk','content':{'text':'"
        + text
        + "'}}}}";
  }

  @Test
  void usageIsEstimatedWhileItStreamsAndCorrectedAtTheEnd() throws IOException {
    AcpDialogue gemini = prompted("gemini");

    RecordingLine.play(gemini, says("x".repeat(4_000)));
    assertThat(line.usage()).isEqualTo(TokenUsage.estimate(40_400, 4_000));

    RecordingLine.play(
        gemini,
        "{'id':3,'result':{'usage':{'inputTokens':1000,'cachedReadTokens':800,'outputTokens':50}}}");
    assertThat(line.usage()).isEqualTo(TokenUsage.of(200, 50, 800, 0));
  }

  @Test
  void anAnswerThatStartsLikeCopilotsErrorsIsKeptWhole() throws IOException {
    RecordingLine.play(
        prompted("copilot"),
        says("Error: 401"),
        says(" is what it printed."),
        "{'id':3,'result':{}}");

    assertThat(line.result)
        .isEqualTo(new TurnResult.Finished("Error: 401 is what it printed.", "s", 0));
  }

  @Test
  void aRequestThatOnlyAPersonCouldAnswerIsRefusedAndNotLeftWaiting() throws IOException {
    RecordingLine.play(prompted("cursor"), "{'id':'q','method':'cursor/ask_question'}");

    assertThat(line.sent.getLast().path("id").asText()).isEqualTo("q");
    assertThat(line.sent.getLast().at("/error/code").asInt()).isEqualTo(-32601);
  }

  @Test
  void anEditOutsideTheWorkFolderIsDenied() throws IOException {
    RecordingLine.play(
        prompted("gemini"),
        "{'id':0,'method':'session/request_permission','params':{'toolCall':{'kind':'edit','locations':[{'path':'/repo/../etc/x'}]},'options':[{'kind':'allow_once','optionId':'yes'},{'kind':'reject_once','optionId':'no'}]}}");

    assertThat(line.sent.getLast().at("/result/outcome/optionId").asText()).isEqualTo("no");
  }

  @Test
  void anAgentThatCannotLoadASessionHasLostTheConversation() throws IOException {
    var dialogue = new AcpDialogue(line, RecordingLine.spec("earlier"), Vendor.ANY);
    dialogue.ask("Go on.");
    RecordingLine.play(dialogue, "{'id':1,'result':{'agentCapabilities':{}}}");

    assertThat(((TurnResult.Failed) line.result).failure())
        .isEqualTo(TurnResult.Failure.CONVERSATION_LOST);
  }

  @Test
  void aNegativeContextSizeCountsAsUnknown() throws IOException {
    RecordingLine.play(
        prompted("gemini"),
        says("Done"),
        "{'method':'session/update','params':{'update':{'sessionUpdate':'usage_update','used':-1}}}",
        "{'id':3,'result':{}}");

    assertThat(((TurnResult.Finished) line.result).contextTokens()).isZero();
  }
}
