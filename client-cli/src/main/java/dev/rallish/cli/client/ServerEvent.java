package dev.rallish.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.store.Entry;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One server-sent event.
 *
 * @param id its place in the session's log, if it is from there
 */
public record ServerEvent(@Nullable String id, String name, String data) {

  /** The log's entry, if this is one and this version knows its kind. */
  public Optional<Entry> entry() {
    try {
      return id == null ? Optional.empty() : Optional.of(Entry.parse(data));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Reads events until the stream ends or the listener returns false. */
  static boolean readAll(InputStream stream, Predicate<ServerEvent> listener) throws IOException {
    var lines = new BufferedReader(new InputStreamReader(stream, UTF_8));
    var fields = new HashMap<String, String>();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      if (line.isEmpty()) {
        String data = fields.get("data");
        if (data != null
            && !listener.test(
                new ServerEvent(fields.get("id"), fields.getOrDefault("event", "message"), data))) {
          return false;
        }
        fields.clear();
      } else {
        // A comment is a field with no name.
        String[] field = line.split(": ?", 2);
        fields.merge(
            field[0], field.length == 2 ? field[1] : "", (first, more) -> first + "\n" + more);
      }
    }
    return true;
  }
}
