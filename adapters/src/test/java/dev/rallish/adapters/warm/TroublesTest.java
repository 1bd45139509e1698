package dev.rallish.adapters.warm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.TurnResult;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TroublesTest {
  private static final ZonedDateTime NOON = ZonedDateTime.parse("2026-12-21T12:00:00Z");

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      commentCharacter = '%',
      textBlock =
          """
      401 # nope                                       # SIGNED_OUT
      0   # Authentication required                    # SIGNED_OUT
      429 # unauthorized to go this fast               # RATE_LIMITED
      0   # You've hit your usage limit                # RATE_LIMITED
      400 # prompt is too long: 210000 tokens          # CONTEXT_FULL
      400 # prompt is too long: 429 over the limit     # CONTEXT_FULL
      529 # Overloaded                                 # OVERLOADED
      0   # We're experiencing high demand             # OVERLOADED
      400 # messages.0: field required                 # CRASHED
      """)
  void anErrorIsClassifiedByItsStatusAndText(int status, String text, TurnResult.Failure kind) {
    assertThat(Troubles.of("cli", status, text, "Sign in.", "c").failure()).isEqualTo(kind);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      commentCharacter = '%',
      textBlock =
          """
      Weekly limit reached, resets in two hours        # 2026-12-21T14:00:00Z
      Try again in 1 day 2 hours 3 minutes.            # 2026-12-22T14:03:00Z
      Your quota will reset after 1h2m3s.              # 2026-12-21T13:02:03Z
      Please retry in 7.2s                             # 2026-12-21T12:00:08Z
      Claude AI usage limit reached|1797861600         # 2026-12-21T14:00:00Z
      5-hour limit reached, resets 3pm                 # 2026-12-21T15:00:00Z
      resets 11:30am                                   # 2026-12-22T11:30:00Z
      resets 12am (Asia/Seoul)                         # 2026-12-21T15:00:00Z
      try again at Jan 2nd, 2027 9:05 AM               # 2027-01-02T09:05:00Z
      resets 99:99                                     #
      resets 3pm (Nowhere/Town)                        #
      retry in 500ms                                   #
      limit reached                                    #
      """)
  void theResetTimeIsReadFromTheErrorText(String text, Instant expected) {
    assertThat(Troubles.resetIn(text, NOON)).isEqualTo(Optional.ofNullable(expected));
  }
}
