package dev.rallish.adapters.warm;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Classifies a vendor's error by its status and its text, and reads when a limit resets. */
public final class Troubles {
  private static final Pattern SIGNED_OUT =
      Pattern.compile(
          "(?i)\\b401\\b|authentication (required|failed)|unauthenticated|unauthorized|not (logged|signed) in|(invalid|incorrect|missing) api.key");
  private static final Pattern CONTEXT_FULL =
      Pattern.compile(
          "(?i)prompt is too long|context.(window|length)|maximum (context|number of tokens)|context.?overflow|exceeds the (maximum length|model.s prompt budget)");

  /** The gaps are bounded, or a long line that repeats the first word would take minutes. */
  private static final Pattern LIMIT_REACHED =
      Pattern.compile("(?i)\\blimit\\b.{0,200}\\b(reached|resets?)\\b|hit your .{0,200}limit");

  private static final Pattern LIMITED =
      Pattern.compile(
          "(?i)\\b429\\b|rate.?limit|resource.exhausted|quota|" + LIMIT_REACHED.pattern());
  private static final Pattern OVERLOADED =
      Pattern.compile("(?i)\\b(500|502|503|529)\\b|overloaded|high demand|at capacity");
  private static final Pattern EPOCH = Pattern.compile("\\|(\\d{10})\\b");
  private static final Pattern AFTER =
      Pattern.compile("(?i)(?:resets?|try again|retry)(?: in| after) (?:about |~)?(.{1,40})");
  private static final Pattern SPAN =
      Pattern.compile(
          "(?i)(\\d{1,6}(?:\\.\\d+)?|\\b(?:an?|one|two|three|four|five|six)\\b) ?(d|h|m(?!s|illi)|s)");
  private static final Pattern AT =
      Pattern.compile(
          "(?i)(?:resets?|try again)(?: at| on)? (?:([a-z]{3})[a-z]* (\\d{1,2})(?:st|nd|rd|th)?,?(?: \\d{4},?)?(?: at)? )?(\\d{1,2})(?::(\\d\\d))? ?([ap]m)?(?: \\(([\\w/+-]+)\\))?");
  private static final List<String> NUMBERS = List.of("one", "two", "three", "four", "five", "six");

  private static final long MAX_EPOCH_SECONDS = 9_999_999_999L;

  private Troubles() {}

  /** Whether the text says that a subscription's limit is reached. */
  public static boolean saysSpent(String text) {
    return LIMIT_REACHED.matcher(text).find();
  }

  /** Reads a reset time in seconds since 1970. Empty if the value is not a valid time. */
  public static Optional<Instant> resetAt(JsonNode seconds) {
    return seconds.isNumber() && seconds.asDouble() >= 0 && seconds.asDouble() <= MAX_EPOCH_SECONDS
        ? Optional.of(Instant.ofEpochSecond(seconds.asLong()))
        : Optional.empty();
  }

  /**
   * Classifies an error.
   *
   * @param status the HTTP status, or 0 if it is not known
   * @param signIn how to sign in, as a sentence
   */
  public static Failed of(
      String name, int status, String text, String signIn, @Nullable String conversation) {
    String evidence = status == 0 ? text : status + " " + text;
    if (status == 401 || (status != 429 && SIGNED_OUT.matcher(evidence).find())) {
      return new Failed(Failure.SIGNED_OUT, name + " is not signed in. " + signIn, conversation);
    }
    String detail = name + ": " + text;
    if (status != 429 && CONTEXT_FULL.matcher(text).find()) {
      return new Failed(Failure.CONTEXT_FULL, detail, null);
    }
    if (LIMITED.matcher(evidence).find()) {
      return new Failed(
          Failure.RATE_LIMITED,
          detail,
          conversation,
          resetIn(text, ZonedDateTime.now(ZoneId.systemDefault())).orElse(null));
    }

    return new Failed(
        OVERLOADED.matcher(evidence).find() ? Failure.OVERLOADED : Failure.CRASHED,
        detail,
        conversation);
  }

  static Optional<Instant> resetIn(String text, ZonedDateTime now) {
    Matcher epoch = EPOCH.matcher(text);
    if (epoch.find()) {
      return Optional.of(Instant.ofEpochSecond(Long.parseLong(epoch.group(1))));
    }
    Matcher after = AFTER.matcher(text);
    double seconds =
        after.find()
            ? SPAN.matcher(after.group(1)).results().mapToDouble(Troubles::seconds).sum()
            : 0;
    if (seconds > 0) {
      return Optional.of(now.toInstant().plusSeconds((long) Math.ceil(seconds)));
    }
    Matcher at = AT.matcher(text);
    try {
      return at.find() && (at.group(4) != null || at.group(5) != null)
          ? Optional.of(next(at, now))
          : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static double seconds(MatchResult span) {
    String number = span.group(1).toLowerCase(Locale.ROOT);
    double count =
        Character.isDigit(number.charAt(0))
            ? Double.parseDouble(number)
            : Math.max(1, NUMBERS.indexOf(number) + 1);
    return count
        * switch (span.group(2).toLowerCase(Locale.ROOT)) {
          case "d" -> 86_400;
          case "h" -> 3_600;
          case "m" -> 60;
          default -> 1;
        };
  }

  private static Instant next(Matcher at, ZonedDateTime now) {
    int hour = Integer.parseInt(at.group(3));
    hour = at.group(5) == null ? hour : hour % 12 + (at.group(5).equalsIgnoreCase("pm") ? 12 : 0);
    ZonedDateTime time =
        now.withZoneSameInstant(at.group(6) == null ? now.getZone() : ZoneId.of(at.group(6)))
            .with(LocalTime.of(hour, at.group(4) == null ? 0 : Integer.parseInt(at.group(4))));
    if (at.group(1) == null) {
      return (time.isAfter(now) ? time : time.plusDays(1)).toInstant();
    }
    int month =
        "janfebmaraprmayjunjulaugsepoctnovdec".indexOf(at.group(1).toLowerCase(Locale.ROOT));
    time = time.with(MonthDay.of(Math.floorDiv(month, 3) + 1, Integer.parseInt(at.group(2))));
    return (time.isAfter(now.minusDays(1)) ? time : time.plusYears(1)).toInstant();
  }
}
