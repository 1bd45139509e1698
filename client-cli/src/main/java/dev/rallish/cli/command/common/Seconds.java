package dev.rallish.cli.command.common;

import dev.rallish.contract.Refusal;
import java.math.BigDecimal;
import java.time.Duration;

/** Parses a duration that is given in seconds. */
public final class Seconds {
  private static final BigDecimal LONGEST = BigDecimal.valueOf(1_000_000_000);

  private Seconds() {}

  public static Duration of(String flag, BigDecimal seconds) {
    if (seconds.signum() < 0) {
      throw Refusal.invalid(flag + " is " + seconds, "Give zero or more seconds.");
    }
    return Duration.ofMillis(seconds.min(LONGEST).movePointRight(3).longValue());
  }
}
