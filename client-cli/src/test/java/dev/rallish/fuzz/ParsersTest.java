package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.fail;

import java.util.List;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ParsersTest {
  /** Set -Drallish.rounds to try that many times the seeds. */
  private static final int ROUNDS = Integer.getInteger("rallish.rounds", 1);

  static List<Target> targets() {
    return Targets.ALL;
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("targets")
  void itsPropertyHoldsOnDamagedSamples(Target target) {
    for (int seed = 0; seed < target.runs() * ROUNDS; seed++) {
      byte[] input = target.input(seed);
      try {
        target.property().holdsFor(new Input(input));
      } catch (Exception | AssertionError | StackOverflowError e) {
        String shown = StringEscapeUtils.escapeJava(new String(input, UTF_8));
        fail("%s failed with seed %d on \"%s\"".formatted(target, seed, shown), e);
      }
    }
  }
}
