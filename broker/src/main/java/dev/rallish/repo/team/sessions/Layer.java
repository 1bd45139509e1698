package dev.rallish.repo.team.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Passage;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One kind of context.
 *
 * @param key under which its cost is booked
 * @param entries the most wanted first
 * @param source where the whole of it can be read, or empty
 */
record Layer(String key, String title, String preface, List<Entry> entries, String source) {
  /** Less of a text than this says too little. */
  private static final int LEAST_BYTES = 300;

  /** A text, and how it is set apart so that it cannot pass for a heading of ours. */
  record Entry(String text, UnaryOperator<String> frame) {
    static Entry document(String label, String text) {
      return new Entry(
          text.strip(),
          body -> (label.isEmpty() ? "" : label + "\n\n") + Prompts.fenced("markdown", body));
    }

    static Entry item(String text) {
      return new Entry(text.strip(), body -> Prompts.bullets(Stream.of(body)));
    }
  }

  /**
   * What is left of a layer.
   *
   * @param cut says what is missing, or is null
   */
  record Fitted(String text, @Nullable String cut) {}

  Layer {
    entries = entries.stream().filter(entry -> !entry.text().isBlank()).toList();
  }

  static Layer of(Passage passage) {
    return new Layer(
        passage.layer(),
        passage.title(),
        "",
        List.of(new Entry(passage.text(), UnaryOperator.identity())),
        "");
  }

  /** Entries go from the bottom, and the one at the edge keeps its start. */
  Fitted within(int maxBytes) {
    var parts = new ArrayList<String>();
    int room = maxBytes - overhead();
    int whole = 0;
    for (Entry entry : entries) {
      String part = entry.frame().apply(entry.text());
      boolean fits = bytes(part) + 2 <= room;
      for (int chars = Math.min(room, entry.text().length());
          bytes(part) + 2 > room && room >= LEAST_BYTES && chars > 0;
          chars = chars * 9 / 10) {
        part = entry.frame().apply(Clip.head(entry.text(), chars));
      }
      if (bytes(part) + 2 <= room) {
        parts.add(part);
        room -= bytes(part) + 2;
      }
      if (!fits) {
        break;
      }
      whole++;
    }
    String missing =
        parts.isEmpty()
            ? "all of it"
            : entries.size() == 1
                ? "its end"
                : (entries.size() - whole) + " of " + entries.size() + " entries";
    return new Fitted(
        parts.isEmpty() ? "" : (preface + "\n\n" + String.join("\n\n", parts)).strip(),
        whole == entries.size()
            ? null
            : title + ": " + missing + (source.isEmpty() ? "" : ". See " + source));
  }

  /** The room that all of it needs. */
  int size() {
    return entries.isEmpty()
        ? 0
        : overhead()
            + entries.stream()
                .mapToInt(entry -> bytes(entry.frame().apply(entry.text())) + 2)
                .sum();
  }

  private int overhead() {
    return bytes(title) + bytes(preface) + "## \n\n\n\n".length();
  }

  static int bytes(String text) {
    return text.getBytes(UTF_8).length;
  }
}
