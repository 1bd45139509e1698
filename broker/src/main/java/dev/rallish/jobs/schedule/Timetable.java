package dev.rallish.jobs.schedule;

import static java.util.Objects.requireNonNull;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Decides which schedule starts next. Pure: the caller passes in the time. */
record Timetable(ZoneId zone) {
  /** Schedules that are due at the same time start this far apart. */
  static final Duration STAGGER = Duration.ofSeconds(15);

  private static final CronParser PARSER =
      new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
  private static final Map<String, String> SHORTCUTS =
      Map.of(
          "@hourly",
          "0 * * * *",
          "@daily",
          "0 0 * * *",
          "@weekly",
          "0 0 * * 0",
          "@monthly",
          "0 0 1 * *");

  /** The first time that matches the expression and is later than {@code after}. */
  Optional<Instant> next(String cron, Instant after) {
    try {
      return ExecutionTime.forCron(PARSER.parse(SHORTCUTS.getOrDefault(cron, cron)))
          .nextExecution(after.truncatedTo(ChronoUnit.SECONDS).atZone(zone))
          .map(ZonedDateTime::toInstant);
    } catch (IllegalArgumentException | DateTimeException e) {
      throw Refusal.invalid(
          "\"" + Clip.line(cron, 60) + "\" is not a cron expression",
          "Give minute, hour, day, month and weekday, in quotes, as in \"0 9 * * 1-5\"; or @hourly, @daily, @weekly or @monthly.");
    }
  }

  Optional<Instant> next(StoredSchedule stored) {
    return next(requireNonNull(stored.schedule().cron()), stored.seenUntil());
  }

  /** The schedule that has been due longest. It runs only once, even if it missed several times. */
  Optional<StoredSchedule> due(List<StoredSchedule> schedules, Instant now) {
    boolean tooSoon =
        schedules.stream()
            .map(StoredSchedule::lastAt)
            .anyMatch(at -> at != null && !at.isAfter(now) && at.plus(STAGGER).isAfter(now));
    return schedules.stream()
        .filter(stored -> !tooSoon && next(stored).filter(at -> !at.isAfter(now)).isPresent())
        .min(Comparator.comparing(stored -> next(stored).orElseThrow()));
  }
}
