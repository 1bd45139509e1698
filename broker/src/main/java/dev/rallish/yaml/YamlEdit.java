package dev.rallish.yaml;

import dev.rallish.contract.Json;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.scanner.ScannerImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;
import org.snakeyaml.engine.v2.tokens.CommentToken;

/**
 * Edits one key of a YAML text by splicing, so that all else stays as it was typed. A comment
 * inside a value that is replaced moves above its key.
 *
 * <p>The methods throw {@link IllegalArgumentException} for a text that is not a plain mapping.
 */
public final class YamlEdit {
  private static final Pattern PLAIN = Pattern.compile("(?!null$)[\\w/.][\\w/.+-]*");

  private final String text;

  private YamlEdit(String text) {
    this.text = text.isEmpty() || text.endsWith("\n") ? text : text + "\n";
  }

  /** A word as YAML, in quotes if it needs them. */
  public static String scalar(String word) {
    return PLAIN.matcher(word).matches() ? word : Json.write(word);
  }

  /** Sets the key at this path to a value that is YAML on one line. */
  public static String set(String text, List<String> path, String value) {
    var edit = new YamlEdit(text);
    return edit.root()
        .map(root -> edit.set(root, path, value))
        .orElseGet(() -> edit.text + block(path, value, ""));
  }

  public static String remove(String text, List<String> path) {
    var edit = new YamlEdit(text);
    return edit.root().flatMap(root -> edit.remove(root, path)).orElse(text);
  }

  private Optional<MappingNode> root() {
    try {
      Optional<Node> root =
          new Compose(LoadSettings.builder().build())
              .composeString(text)
              .filter(node -> end(node) > start(node));
      if (root.isPresent() && !(root.get() instanceof MappingNode)) {
        throw new IllegalArgumentException("not a mapping");
      }
      return root.map(MappingNode.class::cast);
    } catch (YamlEngineException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private String set(MappingNode mapping, List<String> path, String value) {
    List<String> rest = path.subList(1, path.size());
    Optional<NodeTuple> found = entry(mapping, path.getFirst());
    if (found.isEmpty()) {
      return insert(mapping, path, value);
    }
    NodeTuple entry = found.get();
    return !rest.isEmpty() && entry.getValueNode() instanceof MappingNode inner
        ? set(inner, rest, value)
        : splice(
            start(entry.getKeyNode()),
            end(entry.getKeyNode()),
            end(entry),
            ": " + flow(rest, value));
  }

  private String insert(MappingNode mapping, List<String> path, String value) {
    if (mapping.getFlowStyle() == FlowStyle.FLOW) {
      int at = text.indexOf('{', start(mapping)) + 1;
      return text.substring(0, at)
          + scalar(path.getFirst())
          + ": "
          + flow(path.subList(1, path.size()), value)
          + (mapping.getValue().isEmpty() ? "" : ", ")
          + text.substring(at);
    }
    int first = start(mapping.getValue().getFirst().getKeyNode());
    int at = text.indexOf('\n', end(mapping) - 1) + 1;
    return text.substring(0, at)
        + block(path, value, " ".repeat(first - lineStart(first)))
        + text.substring(at);
  }

  private Optional<String> remove(MappingNode mapping, List<String> path) {
    return entry(mapping, path.getFirst())
        .flatMap(
            entry ->
                path.size() == 1
                    ? Optional.of(cut(mapping, entry))
                    : entry.getValueNode() instanceof MappingNode inner
                        ? remove(inner, path.subList(1, path.size()))
                        : Optional.empty());
  }

  private String cut(MappingNode mapping, NodeTuple entry) {
    int from = start(entry.getKeyNode());
    int to = end(entry);
    boolean flow = mapping.getFlowStyle() == FlowStyle.FLOW;
    Matcher after =
        Pattern.compile(flow ? " *,? *" : " *\n?").matcher(text).region(to, text.length());
    boolean wholeLine = after.lookingAt() && after.group().endsWith("\n");
    return splice(from, wholeLine ? lineStart(from) : from, after.end(), "");
  }

  private String splice(int key, int from, int to, String replacement) {
    int line = lineStart(key);
    return text.substring(0, line)
        + comments(from, to)
        + text.substring(line, from)
        + replacement
        + text.substring(to);
  }

  private String comments(int from, int to) {
    LoadSettings settings = LoadSettings.builder().setParseComments(true).build();
    var comments = new StringBuilder();
    for (var tokens = new ScannerImpl(settings, new StreamReader(settings, text));
        tokens.hasNext(); ) {
      if (tokens.next() instanceof CommentToken comment) {
        int at = offset(comment.getStartMark());
        if (at >= from && at < to && text.charAt(at) == '#') {
          comments.append('#').append(comment.getValue()).append('\n');
        }
      }
    }
    return comments.toString();
  }

  private static Optional<NodeTuple> entry(MappingNode mapping, String key) {
    return mapping.getValue().stream()
        .filter(
            entry -> entry.getKeyNode() instanceof ScalarNode name && name.getValue().equals(key))
        .findFirst();
  }

  private static String flow(List<String> path, String value) {
    return path.isEmpty()
        ? value
        : "{" + scalar(path.getFirst()) + ": " + flow(path.subList(1, path.size()), value) + "}";
  }

  private static String block(List<String> path, String value, String indent) {
    return indent
        + scalar(path.getFirst())
        + (path.size() == 1
            ? ": " + value + "\n"
            : ":\n" + block(path.subList(1, path.size()), value, indent + "  "));
  }

  private int lineStart(int offset) {
    return text.lastIndexOf('\n', offset - 1) + 1;
  }

  private int start(Node node) {
    // An alias has the marks of its anchor, and an edit there would change two keys.
    if (node.getAnchor().isPresent()) {
      throw new IllegalArgumentException("an anchor");
    }
    return offset(node.getStartMark());
  }

  private int end(NodeTuple entry) {
    return Math.max(end(entry.getKeyNode()), end(entry.getValueNode()));
  }

  /** A block's own end mark lies past the comments that follow it, so its last value's is taken. */
  private int end(Node node) {
    int start = start(node);
    if (node instanceof MappingNode mapping && mapping.getFlowStyle() == FlowStyle.BLOCK) {
      return end(mapping.getValue().getLast());
    }
    if (node instanceof SequenceNode list && list.getFlowStyle() == FlowStyle.BLOCK) {
      return end(list.getValue().getLast());
    }
    return start + text.substring(start, offset(node.getEndMark())).stripTrailing().length();
  }

  private int offset(Optional<Mark> mark) {
    return text.offsetByCodePoints(0, mark.orElseThrow().getIndex());
  }
}
