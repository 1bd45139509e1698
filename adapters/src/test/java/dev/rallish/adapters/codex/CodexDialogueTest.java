package dev.rallish.adapters.codex;

import static dev.rallish.adapters.warm.RecordingLine.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.warm.RecordingLine;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class CodexDialogueTest {
  private final RecordingLine line = new RecordingLine();

  private CodexDialogue opened(String conversation) throws IOException {
    var codex = new CodexDialogue(line, RecordingLine.spec(conversation));
    codex.ask("prompt");
    play(
        codex,
        "{'id':1,'result':{}}",
        "{'id':2,'result':{}}",
        "{'id':3,'result':{'thread':{'id':'T'}}}",
        "{'id':4,'result':{'turn':{'id':'now'}}}");
    return codex;
  }

  private static String usage(String turn, int total) {
    return "{'method':'thread/tokenUsage/updated','params':{'threadId':'T','turnId':'"
        + turn
        + "','tokenUsage':{'total':{'inputTokens':"
        + total * 1000
        + ",'cachedInputTokens':"
        + total * 800
        + ",'outputTokens':"
        + total * 50
        + "},'last':{'inputTokens':1000,'cachedInputTokens':800,'outputTokens':50}}}}";
  }

  @Test
  void cachedInputIsNotCountedTwice() throws IOException {
    play(opened(null), usage("now", 1), usage("now", 1));

    assertThat(line.usage()).isEqualTo(TokenUsage.of(200, 50, 800, 0));
  }

  @Test
  void earlierUsageOfAResumedThreadIsNotCountedAgain() throws IOException {
    play(opened("T"), usage("earlier", 5), usage("now", 6));

    assertThat(line.usage()).isEqualTo(TokenUsage.of(200, 50, 800, 0));
  }

  @Test
  void aSubAgentDoesNotEndTheTurnAndARequestIsAnswered() throws IOException {
    play(
        opened(null),
        "{'method':'turn/completed','params':{'threadId':'other','turn':{'status':'completed'}}}",
        "{'id':'q','method':'item/tool/requestUserInput','params':{}}");

    assertThat(line.result).isNull();
    assertThat(line.sent.getLast().path("id").asText()).isEqualTo("q");
    assertThat(line.sent.getLast().has("error")).isTrue();
  }
}
