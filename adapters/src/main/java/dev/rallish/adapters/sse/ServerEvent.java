package dev.rallish.adapters.sse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One server-sent event. Its id is null unless the event itself gave one. */
public record ServerEvent(@Nullable String id, String name, String data) {
  private static final int MAX_EVENT_BYTES = 64 << 20;

  /**
   * Reads events until the stream ends, or the listener returns false. Returns whether it ended.
   */
  public static boolean readAll(InputStream stream, Predicate<ServerEvent> listener)
      throws IOException {
    return readAll(stream, MAX_EVENT_BYTES, listener);
  }

  /** Like the method above, but with a given size limit for each event. */
  public static boolean readAll(
      InputStream stream, int maxEventBytes, Predicate<ServerEvent> listener) throws IOException {
    var limited = new LimitedStream(stream, maxEventBytes);
    var lines = new BufferedReader(new InputStreamReader(limited, UTF_8));
    skipByteOrderMark(lines);
    // Not a list of lines: many short ones would take several times the limit in memory.
    var data = new StringBuilder();
    String id = null;
    String name = "message";
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      // A comment is a field with no name.
      String[] field = line.split(": ?", 2);
      String value = field.length == 2 ? field[1] : "";
      switch (field[0]) {
        case "data" -> data.append('\n').append(value);
        case "id" -> id = value;
        case "event" -> name = value;
        default -> {}
      }
      if (line.isEmpty()) {
        if (!data.isEmpty() && !listener.test(new ServerEvent(id, name, data.substring(1)))) {
          return false;
        }
        data = new StringBuilder();
        id = null;
        name = "message";
        limited.resetCount();
      }
    }
    return true;
  }

  private static void skipByteOrderMark(BufferedReader lines) throws IOException {
    lines.mark(1);
    if (lines.read() != '\uFEFF') {
      lines.reset();
    }
  }
}
