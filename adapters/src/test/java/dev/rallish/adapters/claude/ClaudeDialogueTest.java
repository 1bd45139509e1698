package dev.rallish.adapters.claude;

import static dev.rallish.adapters.warm.RecordingLine.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.warm.RecordingLine;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ClaudeDialogueTest {
  private final RecordingLine line = new RecordingLine();
  private final ClaudeDialogue claude = new ClaudeDialogue(line, RecordingLine.spec(null));

  private static String assistant(String id, int output) {
    return "{'type':'assistant','message':{'id':'"
        + id
        + "','usage':{'input_tokens':100,'output_tokens':"
        + output
        + "}}}";
  }

  @Test
  void aMessagesUsageCountsOnceHoweverOftenItIsRepeated() throws IOException {
    play(
        claude,
        assistant("m1", 1),
        assistant("m1", 20),
        assistant("m1", 50),
        "{'type':'from_the_future'}");

    assertThat(line.usage()).isEqualTo(TokenUsage.of(100, 50, 0, 0));
  }

  @Test
  void anOlderVersionsCumulativeCostIsSplitByTurn() throws IOException {
    play(
        claude,
        assistant("m1", 5),
        "{'type':'result','result':'a','total_cost_usd':0.5}",
        assistant("m2", 7),
        "{'type':'result','result':'b','total_cost_usd':0.75}");

    assertThat(line.usage()).isEqualTo(TokenUsage.of(100, 7, 0, 0).costing(0.25));
  }

  @Test
  void aSubscriptionLimitFailsTheTurnEvenIfReportedAsSuccess() throws IOException {
    play(
        claude,
        "{'type':'result','subtype':'success','is_error':false,'result':'Weekly limit reached, resets in 2 hours'}");

    var failed = (TurnResult.Failed) line.result;
    assertThat(failed.failure()).isEqualTo(TurnResult.Failure.RATE_LIMITED);
    assertThat(Duration.between(Instant.now(), failed.resetsAt()).plusMinutes(30).toHours())
        .isEqualTo(2);
  }

  @Test
  void anAnswerThatMentionsLimitsIsNotAFailure() throws IOException {
    play(
        claude,
        assistant("m1", 5),
        "{'type':'result','result':'The limit resets hourly now. See /login.'}");

    assertThat(line.result).isInstanceOf(TurnResult.Finished.class);
  }

  @Test
  void anInvalidResetTimeIsIgnored() throws IOException {
    play(
        claude,
        "{'type':'rate_limit_event','rate_limit_info':{'status':'rejected','resetsAt':1e30}}",
        "{'type':'result','is_error':true,'api_error_status':429,'result':'no'}");

    assertThat(line.result)
        .isEqualTo(new TurnResult.Failed(TurnResult.Failure.RATE_LIMITED, "claude: no", null));
  }

  @Test
  void anEditOfAnInvalidPathIsDenied() throws IOException {
    play(
        claude,
        "{'type':'control_request','request':{'subtype':'can_use_tool','tool_name':'Edit','input':{'file_path':'\\ud800'}}}");

    assertThat(line.sent.getLast().findPath("behavior").asText()).isEqualTo("deny");
  }
}
