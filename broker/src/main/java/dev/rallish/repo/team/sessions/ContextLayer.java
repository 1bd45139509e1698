package dev.rallish.repo.team.sessions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One kind of context.
 *
 * @param key the key under which the layer's cost is recorded
 * @param entries the most important first
 * @param source where the full text can be read, or empty
 */
record ContextLayer(String key, String title, String preface, List<Entry> entries, String source) {
  /** A shortened entry below this size is not useful. */
  private static final int MIN_ENTRY_BYTES = 300;

  /** A text, and how it is quoted so that it cannot be mistaken for one of our headings. */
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
   * The part of a layer that fits.
   *
   * @param cut says what is missing, or is null
   */
  record FitResult(String text, @Nullable String cut) {}

  ContextLayer {
    entries = entries.stream().filter(entry -> !entry.text().isBlank()).toList();
  }

  static ContextLayer of(PromptSection promptSection) {
    return new ContextLayer(
        promptSection.layer(),
        promptSection.title(),
        "",
        List.of(new Entry(promptSection.text(), UnaryOperator.identity())),
        "");
  }

  /**
   * Drops entries from the end until the layer fits. An entry that fits only partly is truncated.
   */
  FitResult fitInto(int maxBytes) {
    var parts = new ArrayList<String>();
    int remaining = maxBytes - overhead();
    int complete = 0;
    for (Entry entry : entries) {
      String part = entry.frame().apply(entry.text());
      boolean fits = bytes(part) + 2 <= remaining;
      for (int chars = Math.min(remaining, entry.text().length());
          bytes(part) + 2 > remaining && remaining >= MIN_ENTRY_BYTES && chars > 0;
          chars = chars * 9 / 10) {
        part = entry.frame().apply(Clip.head(entry.text(), chars));
      }
      if (bytes(part) + 2 <= remaining) {
        parts.add(part);
        remaining -= bytes(part) + 2;
      }
      if (!fits) {
        break;
      }
      complete++;
    }
    String missing =
        parts.isEmpty()
            ? "all of it"
            : entries.size() == 1
                ? "its end"
                : (entries.size() - complete) + " of " + entries.size() + " entries";
    return new FitResult(
        parts.isEmpty() ? "" : (preface + "\n\n" + String.join("\n\n", parts)).strip(),
        complete == entries.size()
            ? null
            : title + ": " + missing + (source.isEmpty() ? "" : ". See " + source));
  }

  /** Returns the size of the full layer in bytes. */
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
