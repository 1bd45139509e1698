package dev.rallish.engine.session;

import static dev.rallish.engine.session.Table.solo;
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
    var table =
        solo("scratch: {max_kb: 1}")
            .notes("old ".repeat(200))
            .notes("newer ".repeat(30))
            .notes("newest ".repeat(20));

    assertThat(table.session().talk().scratch().text())
        .contains("[turn 2, ralph] newer", "[turn 3, ralph] newest")
        .doesNotContain("old old");
    assertThat(table.events(Event.TurnFinished.class).getFirst().report().scratch()).hasSize(800);
  }

  @Test
  void theSummarizerIsChargedToTheBudget() {
    var table = solo(WITH_MODEL, "budget: {max_tokens: 50}").notes("x".repeat(2_000));
    assertThat(table.view().activity()).isEqualTo(SessionView.Activity.COMPACTION);

    table
        .on(new Command.ReportUsage(Table.tokens(70, "0"), "haiku"))
        .on(new Command.RecordSummary("The gist."));

    assertThat(table.session().talk().scratch().text()).isEqualTo("The gist.\n");
    assertThat(table.outcome()).isEqualTo("exhausted tokens_exhausted");
  }

  @Test
  void aSummaryThatIsMissingEmptyOrTooLongIsReplacedByCutting() {
    for (String summary : Arrays.asList(null, " ", "y".repeat(1_000))) {
      var table = solo(WITH_MODEL).notes("x".repeat(2_000)).on(new Command.RecordSummary(summary));

      assertThat(table.events(Event.ScratchCompacted.class))
          .singleElement()
          .extracting(Event.ScratchCompacted::by)
          .isNull();
      assertThat(table.session().talk().scratch().text()).hasSizeLessThan(1_024).endsWith("xxx\n");
      assertThat(table.session().due()).isEqualTo(Session.Due.TURN);
    }
  }

  @Test
  void noModelIsPaidToSummarizeForASessionThatEnds() {
    var table = solo(WITH_MODEL, "budget: {max_turns: 1}").notes("x".repeat(2_000));

    assertThat(table.outcome()).isEqualTo("exhausted turns_exhausted");
    assertThat(table.session().talk().scratch().exceeds(1_024)).isFalse();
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
              .talk()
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
