package dev.rallish.jobs.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ScheduleRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimetableTest {
  private final Timetable timetable = new Timetable(ZoneId.of("Europe/Berlin"));

  @ParameterizedTest
  @CsvSource({
    "0 9 * * 1-5, 2026-01-02T08:00:00Z, 2026-01-05T08:00:00Z",
    "*/15 * * * *, 2026-01-01T00:14:59.500Z, 2026-01-01T00:15:00Z",
    "@daily, 2026-03-28T23:00:00Z, 2026-03-29T22:00:00Z",
    "30 2 * * *, 2026-10-25T00:30:00Z, 2026-10-26T01:30:00Z"
  })
  void theNextTimeUsesTheLocalTimeZone(String cron, Instant after, Instant next) {
    assertThat(timetable.next(cron, after)).contains(next);
  }

  @Test
  void missedSchedulesStartOnceAndAtDifferentTimes() {
    Instant night = Instant.parse("2026-01-01T00:00:00Z");
    var schedules = new ArrayList<StoredSchedule>();
    Stream.of("a", "b", "c")
        .forEach(
            name ->
                schedules.add(
                    new StoredSchedule(
                        new ScheduleRequest(name, "*/5 * * * *", "/", null, "x", null, false, null),
                        night,
                        null,
                        null,
                        null)));
    var starts = new ArrayList<String>();

    for (int second = 0; second < 299; second++) {
      Instant now = night.plus(Duration.ofHours(9)).plusSeconds(second);
      String at = " at " + second;
      timetable
          .due(schedules, now)
          .ifPresent(
              stored -> {
                starts.add(stored.name() + at);
                schedules.set(schedules.indexOf(stored), stored.after(now, null, null));
              });
    }

    assertThat(starts).containsExactly("a at 0", "b at 15", "c at 30");
  }
}
