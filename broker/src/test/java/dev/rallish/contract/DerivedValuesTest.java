package dev.rallish.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the records derive from their own fields. */
class DerivedValuesTest {
  private static SessionView session(String fields) {
    return Json.read(
        ("{'id':'s','usage':{'input_tokens':5,'cost_usd':1}," + fields + "}").replace('\'', '"'),
        SessionView.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      'state':'needs_human'                           | true
      'state':'exhausted'                             | true
      'state':'interrupted','reason':'daemon_stopped' | true
      'state':'running','waiting_for':'approval'      | true
      'state':'running','waiting_for':'rate_limit'    | false
      'state':'interrupted'                           | false
      """)
  void aSessionWaitsForAPersonUnlessItContinuesAutomaticallyOrTheyStoppedIt(
      String fields, boolean waits) {
    assertThat(session(fields).waitsForAPerson()).isEqualTo(waits);
  }

  @Test
  void aCasePassesOnlyByItsCheckAfterATurn() {
    List<Evaluation.Case> cases =
        Stream.of(
                "'turns':1,'tests':{'passed':true}",
                "'turns':0,'tests':{'passed':true}",
                "'turns':1,'tests':{}",
                "'turns':1")
            .map(fields -> Evaluation.Case.of(fields, session(fields)))
            .toList();

    assertThat(cases).map(Evaluation.Case::passed).containsExactly(true, false, false, false);
    assertThat(Evaluation.of("m", cases))
        .isEqualTo(new Evaluation("m", 1, 4, 20, BigDecimal.valueOf(4), cases));
  }

  @Test
  void oneUnknownCostMakesTheWholeUnknown() {
    var unpriced = new Evaluation.Case("a", true, "s", 1, 5, null);

    assertThat(Evaluation.of("m", List.of(Evaluation.Case.skipped("b"), unpriced)).costUsd())
        .isNull();
  }

  @Test
  void aDispatchIsUnderWayFromItsPlanToItsPush() {
    assertThat(DispatchView.Stage.values())
        .filteredOn(DispatchView.Stage::underWay)
        .extracting(Json::word)
        .containsExactly("planning", "implementing", "reviewing", "finishing");
    assertThat(DispatchView.Kind.values())
        .extracting(kind -> kind.nameOf(7))
        .containsExactly("rally-7", "rally-pr-7");
  }
}
