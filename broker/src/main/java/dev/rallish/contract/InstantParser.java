package dev.rallish.contract;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.datatype.jsr310.deser.InstantDeserializer;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/**
 * Parses timestamps in rallish's own format directly, and passes all others to Jackson. A board
 * contains thousands of timestamps, and the general parser is slow.
 */
final class InstantParser extends JsonDeserializer<Instant> {
  private static final String FORM = "0000-00-00T00:00:00.000000000";
  private static final int SECONDS_END = FORM.indexOf('.');

  @Override
  public Instant deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    String text = parser.getValueAsString("");
    if (canonical(text)) {
      try {
        return read(text);
      } catch (DateTimeException e) {
        // A leap second, or not a valid time.
      }
    }
    return InstantDeserializer.INSTANT.deserialize(parser, context);
  }

  private static boolean canonical(String text) {
    int end = text.length() - 1;
    if (end < SECONDS_END || end > FORM.length() || text.charAt(end) != 'Z') {
      return false;
    }
    for (int i = 0; i < end; i++) {
      char each = text.charAt(i);
      if ((each >= '0' && each <= '9' ? '0' : each) != FORM.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private static Instant read(String text) {
    int nanos = 0;
    for (int i = SECONDS_END + 1; i < FORM.length(); i++) {
      nanos = 10 * nanos + (i < text.length() - 1 ? text.charAt(i) - '0' : 0);
    }
    return LocalDateTime.of(
            Integer.parseInt(text, 0, 4, 10),
            pair(text, 5),
            pair(text, 8),
            pair(text, 11),
            pair(text, 14),
            pair(text, 17),
            nanos)
        .toInstant(ZoneOffset.UTC);
  }

  private static int pair(String text, int at) {
    return Integer.parseInt(text, at, at + 2, 10);
  }
}
