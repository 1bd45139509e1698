package dev.rallish.engine.session;

import static dev.rallish.engine.session.SessionScenario.solo;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.SessionView;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CompactionTest {
  private static final String WITH_MODEL = "scratch: {max_kb: 1, summarize_with: claude-haiku}";

  @Test
  void withoutAModelTheNewestNotesStay() {
    var scenario =
        solo("scratch: {max_kb: 1}")
            .notes("old ".repeat(200))
            .notes("newer ".repeat(30))
            .notes("newest ".repeat(20));

    assertThat(scenario.session().recentTurns().scratch().text())
        .contains("[turn 2, ralph] newer", "[turn 3, ralph] newest")
        .doesNotContain("old old");
    assertThat(scenario.events(Event.TurnFinished.class).getFirst().report().scratch())
        .hasSize(800);
  }

  @Test
  void theSummarizerIsChargedToTheBudget() {
    var scenario = solo(WITH_MODEL, "budget: {max_tokens: 50}").notes("x".repeat(2_000));
    assertThat(scenario.view().activity()).isEqualTo(SessionView.Activity.COMPACTION);

    scenario
        .on(new Command.ReportUsage(SessionScenario.tokens(70, "0"), "haiku"))
        .on(new Command.RecordSummary("The gist."));

    assertThat(scenario.session().recentTurns().scratch().text()).isEqualTo("The gist.\n");
    assertThat(scenario.outcome()).isEqualTo("exhausted tokens_exhausted");
  }

  @Test
  void aSummaryThatIsMissingEmptyOrTooLongIsReplacedByCutting() {
    for (String summary : Arrays.asList(null, " ", "y".repeat(1_000))) {
      var scenario =
          solo(WITH_MODEL).notes("x".repeat(2_000)).on(new Command.RecordSummary(summary));

      assertThat(scenario.events(Event.ScratchCompacted.class))
          .singleElement()
          .extracting(Event.ScratchCompacted::by)
          .isNull();
      assertThat(scenario.session().recentTurns().scratch().text())
          .hasSizeLessThan(1_024)
          .endsWith("xxx\n");
      assertThat(scenario.session().due()).isEqualTo(Session.Due.TURN);
    }
  }

  @Test
  void noModelIsPaidToSummarizeForASessionThatEnds() {
    var scenario = solo(WITH_MODEL, "budget: {max_turns: 1}").notes("x".repeat(2_000));

    assertThat(scenario.outcome()).isEqualTo("exhausted turns_exhausted");
    assertThat(scenario.session().recentTurns().scratch().exceeds(1_024)).isFalse();
  }

  @Test
  void cuttingNeverSplitsACharacter() {
    List<String> characters =
        List.of("a", "é", "e\u0301", "한", "\u1112\u1161\u11AB", "😀", "👨‍👩‍👧");
    for (int seed = 0; seed < 300; seed++) {
      var random = new Random(seed);
      List<String> note =
          random.ints(1_500, 0, characters.size()).mapToObj(characters::get).toList();

      String text =
          solo("scratch: {max_kb: 1}")
              .notes(String.join("", note))
              .session()
              .recentTurns()
              .scratch()
              .text();

      String kept = text.substring(text.indexOf('\n') + 1).strip();
      assertThat(text.getBytes(UTF_8).length).as("seed %d", seed).isBetween(400, 1_024);
      assertThat(
              IntStream.range(0, 600)
                  .mapToObj(
                      count -> String.join("", note.subList(note.size() - count, note.size()))))
          .as("seed %d", seed)
          .contains(kept);
    }
  }
}
