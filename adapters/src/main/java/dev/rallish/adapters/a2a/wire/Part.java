package dev.rallish.adapters.a2a.wire;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A piece of a message or of an artifact. */
public sealed interface Part {
  record Text(String text, @Nullable String mediaType) implements Part {
    public Text(String text) {
      this(text, null);
    }
  }

  record Data(JsonNode value) implements Part {}

  /** A file with its content included, in standard Base64. */
  record Attached(@Nullable String name, @Nullable String mediaType, String base64)
      implements Part {}

  /** A file that is given by its URL. */
  record Linked(@Nullable String name, @Nullable String mediaType, String url) implements Part {}

  /** The parts as text: data as JSON, and a file by its name. */
  static String textOf(List<Part> parts) {
    var text = new StringBuilder();
    for (Part part : parts) {
      // Text parts are often the chunks of one text, so nothing is put between them.
      text.append(
          switch (part) {
            case Text each -> each.text();
            case Data each -> "\n" + each.value() + "\n";
            case Attached each ->
                "\n[the file " + requireNonNullElse(each.name(), "without a name") + "]\n";
            case Linked each -> "\n[a file at " + each.url() + "]\n";
          });
    }
    return text.toString();
  }
}
