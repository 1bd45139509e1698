package dev.rallish.daemon;

import dev.rallish.engine.store.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** The real clocks, which a test can move forward. */
public final class TestClock implements Clock {
  private final AtomicLong aheadMillis = new AtomicLong();

  public void advance(Duration by) {
    aheadMillis.addAndGet(by.toMillis());
  }

  @Override
  public Instant wall() {
    return SYSTEM.wall().plusMillis(aheadMillis.get());
  }

  @Override
  public long monotonicMillis() {
    return SYSTEM.monotonicMillis() + aheadMillis.get();
  }
}
