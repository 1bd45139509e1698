package dev.rallish.engine.store;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The two clocks that a log needs. */
public interface Clock {
  Clock SYSTEM =
      new Clock() {
        @Override
        public Instant wall() {
          return Instant.now().truncatedTo(ChronoUnit.MILLIS);
        }

        @Override
        public long monotonicMillis() {
          return Math.floorDiv(System.nanoTime(), 1_000_000);
        }
      };

  Instant wall();

  long monotonicMillis();
}
