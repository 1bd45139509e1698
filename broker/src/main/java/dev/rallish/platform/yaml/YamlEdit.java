package dev.rallish.platform.yaml;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.scanner.ScannerImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;
import org.snakeyaml.engine.v2.tokens.CommentToken;

/**
 * Edits one key of a YAML text by replacing only that part, so that the rest stays as it was typed.
 * A comment inside a replaced value moves above its key.
 *
 * <p>The methods throw {@link IllegalArgumentException} if the text is not a plain mapping, if it
 * exceeds the limits of {@link Yaml}, or if the edit would change anything else.
 */
public final class YamlEdit {
  private static final Pattern PLAIN = Pattern.compile("(?!null$)[\\w/.][\\w/.+-]*");

  /** JSON does not escape these characters, but YAML refuses them or reads them as a line end. */
  private static final Pattern NEEDS_ESCAPE =
      Pattern.compile("[\\x7F-\\x9F\\u2028\\u2029\\uFEFF\\uFFFE\\uFFFF]");

  private final String text;

  /** The parser counts code points, and a string counts UTF-16 units. */
  private final int[] offsets;

  private YamlEdit(String text) {
    this.text = text.isEmpty() || text.endsWith("\n") ? text : text + "\n";
    String whole = this.text;
    this.offsets =
        IntStream.rangeClosed(0, whole.length())
            .filter(at -> at == whole.length() || !Character.isLowSurrogate(whole.charAt(at)))
            .toArray();
  }

  /** A word as YAML, in quotes if it needs them. */
  public static String scalar(String word) {
    return PLAIN.matcher(word).matches()
        ? word
        : NEEDS_ESCAPE
            .matcher(Json.write(word))
            .replaceAll(found -> "\\\\u%04X".formatted((int) found.group().charAt(0)));
  }

  /** Sets the key at this path to a value that is YAML on one line. */
  public static String set(String text, List<String> path, String value) {
    if (text.isEmpty()) {
      return block(path, value, "");
    }
    var edit = new YamlEdit(text);
    String after =
        edit.root()
            .map(root -> edit.set(root, path, value))
            .orElseGet(() -> edit.text + block(path, value, ""));
    if (!outlineAt(after, path).equals(outlineAt(block(path, value, ""), path))) {
      throw new IllegalArgumentException("the value would be read as a different value");
    }
    return edit.checked(after, path);
  }

  public static String remove(String text, List<String> path) {
    var edit = new YamlEdit(text);
    return edit.root()
        .flatMap(root -> edit.remove(root, path))
        .map(after -> edit.checked(after, path))
        .orElse(text);
  }

  /** Parses the result to check it, because YAML has more layouts than this class can handle. */
  private String checked(String after, List<String> path) {
    if (!outlineOffPath(compose(after), path).equals(outlineOffPath(compose(text), path))) {
      throw new IllegalArgumentException("another value would change");
    }
    return after;
  }

  private static Optional<String> outlineAt(String text, List<String> path) {
    Optional<Node> node = compose(text);
    for (String key : path) {
      node =
          node.flatMap(
                  each ->
                      each instanceof MappingNode mapping ? entry(mapping, key) : Optional.empty())
              .map(NodeTuple::getValueNode);
    }
    return node.map(YamlEdit::outline);
  }

  /** All entries that are not on the path, level by level. */
  private static List<String> outlineOffPath(Optional<Node> node, List<String> path) {
    if (path.isEmpty() || !(node.orElse(null) instanceof MappingNode mapping)) {
      return List.of();
    }
    return mapping.getValue().stream()
        .flatMap(
            entry ->
                hasKey(entry, path.getFirst())
                    ? outlineOffPath(
                            Optional.of(entry.getValueNode()), path.subList(1, path.size()))
                        .stream()
                        .map(inner -> "/" + inner)
                    : Stream.of(outline(entry)))
        .toList();
  }

  /** A node's content, independent of its layout. */
  private static String outline(Node node) {
    return switch (node) {
      case MappingNode mapping -> mapping.getValue().stream().map(YamlEdit::outline).toList() + "m";
      case SequenceNode list -> list.getValue().stream().map(YamlEdit::outline).toList() + "s";
      case ScalarNode scalar -> scalar.getValue().length() + ":" + scalar.getValue();
      default -> throw new IllegalArgumentException("not a plain node");
    };
  }

  private static String outline(NodeTuple entry) {
    return outline(entry.getKeyNode()) + outline(entry.getValueNode());
  }

  private static Optional<Node> compose(String text) {
    try {
      return Yaml.compose("the text", text);
    } catch (Refusal e) {
      throw new IllegalArgumentException(e);
    }
  }

  private Optional<MappingNode> root() {
    Optional<Node> root = compose(text).filter(node -> end(node) > start(node));
    if (root.isPresent() && !(root.get() instanceof MappingNode)) {
      throw new IllegalArgumentException("not a mapping");
    }
    return root.map(MappingNode.class::cast);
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
    LoadSettings settings =
        LoadSettings.builder().setParseComments(true).setBufferSize(text.length() + 1).build();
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
    return mapping.getValue().stream().filter(entry -> hasKey(entry, key)).findFirst();
  }

  private static boolean hasKey(NodeTuple entry, String key) {
    return entry.getKeyNode() instanceof ScalarNode name && name.getValue().equals(key);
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

  /**
   * A block's end mark comes after the comments that follow it, so this uses the end of its last
   * value.
   */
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
    return offsets[mark.orElseThrow().getIndex()];
  }
}
