package dev.rallish.platform.yaml;

import dev.rallish.contract.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Parses YAML to nodes and builds no objects, so each value keeps its line and its spelling. */
public final class Yaml {
  public static final int MAX_FILE_BYTES = 256 << 10;

  private Yaml() {}

  /**
   * The document, or empty if the text contains only comments. Error messages refer to it as {@code
   * file}.
   */
  public static Optional<YamlValue> parse(String file, String text) {
    return compose(file, text)
        .map(node -> new YamlValue(file, "the file", node))
        .filter(value -> !value.isNull());
  }

  static Optional<Node> compose(String file, String text) {
    refuseControlCharacters(file, text);
    LoadSettings settings =
        LoadSettings.builder()
            // With a smaller buffer, a long value would be copied once for each chunk.
            .setBufferSize(text.length() + 1)
            // SizeLimits and YamlValue enforce these two rules, because the library's errors for
            // them name no line.
            .setMaxAliasesForCollections(Integer.MAX_VALUE)
            .setAllowNonScalarKeys(true)
            .build();
    var sizeLimits = new SizeLimits(file);
    int line = 1;
    try {
      for (Event event : new Parse(settings).parseString(text)) {
        line = lineOf(event.getEndMark());
        sizeLimits.add(event);
      }
      return new Compose(settings).composeString(text);
    } catch (MarkedYamlEngineException e) {
      throw syntaxError(file, text, lineOf(e.getProblemMark()), e.getProblem());
    } catch (NumberFormatException e) {
      throw syntaxError(file, text, line, "found an escape that is not a valid character");
    } catch (YamlEngineException e) {
      throw syntaxError(file, text, line, String.valueOf(e.getMessage()));
    }
  }

  static int lineOf(Optional<Mark> mark) {
    return mark.map(each -> each.getLine() + 1).orElse(1);
  }

  private static void refuseControlCharacters(String file, String text) {
    int line = 1;
    for (int point : text.codePoints().toArray()) {
      if (!StreamReader.isPrintable(point)) {
        throw Refusal.invalid(
            String.format(
                Locale.ROOT,
                "%s:%d: not valid YAML: it contains the character U+%04X",
                file,
                line,
                point),
            "Remove it. An editor may not show it, so type the line again.");
      }
      line += point == '\n' ? 1 : 0;
    }
  }

  private static Refusal syntaxError(String file, String text, int line, String problem) {
    // A colon that is not followed by a real space is only noticed on a later line.
    List<String> lines = text.lines().limit(line).toList();
    for (int i = Math.max(0, lines.size() - 2); i < lines.size(); i++) {
      if (lines.get(i).contains(":\u00A0") || lines.get(i).stripLeading().startsWith("\u00A0")) {
        return Refusal.invalid(
            file + ":" + (i + 1) + ": not valid YAML: it contains a no-break space",
            "Type ordinary spaces there. Text that is copied from a web page often has these.");
      }
    }
    String hint =
        problem.contains("TAB")
            ? "Indent with spaces, not tabs."
            : problem.contains("'`'") && text.stripLeading().startsWith("```")
                ? "Remove the lines of backticks around the text."
                : "Check the indentation, brackets and quotes there. Quote a value that contains a colon.";
    return Refusal.invalid(file + ":" + line + ": not valid YAML: " + problem, hint);
  }
}
