package dev.rallish.jobs.schedule;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.ScheduleRequest;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A schedule as it is stored.
 *
 * @param seenUntil all scheduled times up to this one have been handled
 * @param lastAt when it was last due
 */
record StoredSchedule(
    ScheduleRequest schedule,
    Instant seenUntil,
    @Nullable Instant lastAt,
    @Nullable String session,
    @Nullable String problem) {
  StoredSchedule {
    requireNonNull(schedule.name());
    requireNonNull(schedule.cron());
    requireNonNull(schedule.repo());
    requireNonNull(seenUntil);
  }

  String name() {
    return requireNonNull(schedule.name());
  }

  StoredSchedule after(Instant now, @Nullable String started, @Nullable String why) {
    return new StoredSchedule(schedule, now, now, started == null ? session : started, why);
  }
}
