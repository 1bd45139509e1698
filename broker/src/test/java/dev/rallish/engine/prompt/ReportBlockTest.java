package dev.rallish.engine.prompt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReportBlockTest {
  private static final String DONE =
      "```rallish\n{\"status\": \"done\", \"verdict\": \"approve\"}\n```";

  private static ReportBlock in(String message) {
    return ReportBlock.in(message, UnaryOperator.identity());
  }

  @Test
  void theBlockThatEndsTheMessageIsTheReport() {
    String message =
        DONE
            + "\nOn second thought:\r\n```rallish\r\n{\"summary\": \"two\nlines with ```\", \"status\": \"Blocked\", \"verdict\": \"reject\", \"handoff_to\": \"b\", \"scratch\": \"s\", \"extra\": 1,}\r\n```\r\n\n";

    assertThat(in(message))
        .isEqualTo(
            new ReportBlock(
                new Report(
                    "two\nlines with ```", Report.Status.BLOCKED, Report.Verdict.REJECT, "b", "s"),
                null));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "All done. I approve. status: done",
        DONE + "\nThat is what I would say.",
        DONE + "\n```sh\nls\n```",
        "````\n" + DONE + "\n````",
        "> ```rallish\n> {\"status\": \"done\"}\n> ```",
        "```json\n{\"status\": \"done\"}\n```",
        "```rallish\n{\"status\": \"done\"\n```",
        "```rallish\n```",
        "```rallish\n[\"done\"]\n```"
      })
  void nothingElseEndsAnything(String message) {
    assertThat(in(message).report()).isEqualTo(Report.of(message));
  }

  @Test
  void withoutASummaryTheEndOfTheProseIsUsed() {
    assertThat(in("x".repeat(5_000) + " the end\n" + DONE).report().summary())
        .hasSize(2_000)
        .endsWith("the end");
  }

  @Test
  void anUnknownWordIsIgnoredAndReported() {
    ReportBlock block =
        in("```rallish\n{\"status\": \"continue|done|blocked\", \"verdict\": \"lgtm\"}\n```");

    assertThat(block.report()).isEqualTo(Report.of(""));
    assertThat(block.problem())
        .isEqualTo(
            "its status was not continue, done or blocked, and its verdict was not approve or reject");
  }

  @Test
  void aFenceInTheMiddleOfALineIsPointedOut() {
    ReportBlock block = in("Looks good. " + DONE);

    assertThat(block.report().verdict()).isNull();
    assertThat(block.problem()).contains("a line of its own");
  }

  @Test
  void aNumberThatIsTooLargeIsReportedAsAProblem() {
    assertThat(in("```rallish\n{\"summary\": 1e99999999999}\n```").problem())
        .isEqualTo("its block did not hold exactly one JSON object");
  }

  @Test
  void theProseLeavesOutOnlyABlockThatWasRead() {
    assertThat(ReportBlock.proseOf("Hello\n```rallish\n{}\n```\n")).isEqualTo("Hello");
    assertThat(ReportBlock.proseOf("Hello\n```rallish\n{\n```")).endsWith("{\n```");
    assertThat(ReportBlock.proseOf("Hello\n```rallish\n{}\n```\nBye"))
        .contains("{}")
        .endsWith("Bye");
  }
}
