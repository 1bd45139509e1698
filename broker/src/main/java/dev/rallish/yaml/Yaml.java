package dev.rallish.yaml;

import dev.rallish.contract.Refusal;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Parses to nodes and constructs nothing, so each value keeps its line and its spelling. */
public final class Yaml {
  public static final int MAX_FILE_BYTES = 256 << 10;

  private Yaml() {}

  /** The document, or nothing if the text holds only comments. Errors call it {@code file}. */
  public static Optional<Value> parse(String file, String text) {
    try {
      return new Compose(LoadSettings.builder().build())
          .composeString(text)
          .map(node -> new Value(file, "the file", node))
          .filter(value -> !value.isNull());
    } catch (MarkedYamlEngineException e) {
      int line = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(1);
      String hint =
          e.getProblem().contains("TAB")
              ? "Indent with spaces, not tabs."
              : "Check the indentation, brackets and quotes there. Quote a value that holds a colon.";
      throw Refusal.invalid(file + ":" + line + ": not valid YAML: " + e.getProblem(), hint);
    } catch (YamlEngineException e) {
      throw Refusal.invalid(
          file + ": not valid YAML: " + e.getMessage(),
          "Write it as plain keys, values and lists.");
    } catch (StackOverflowError e) {
      throw Refusal.invalid(
          file + ": nested too deeply", "Write it as plain keys, values and lists.");
    }
  }
}
