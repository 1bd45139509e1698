package dev.rallish.platform.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;

/**
 * Refuses a document that would be too deep or too large with its aliases expanded. It reads the
 * parser's events, so it runs before any node is built.
 */
final class SizeLimits {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_ALIASED_BYTES = 1 << 20;

  private final String file;
  private final Deque<Size> open = new ArrayDeque<>();
  private final Map<Anchor, Size> anchored = new HashMap<>();
  private long aliasedBytes;

  private static final class Size {
    /** Each value counts one byte more than its text, so that empty values also add up. */
    long bytes = 1;

    int depth;
  }

  SizeLimits(String file) {
    this.file = file;
  }

  void add(Event event) {
    switch (event) {
      case CollectionStartEvent start -> {
        Size size = sizeOf(start);
        size.depth = 1;
        checkDepth(start, size);
        open.push(size);
      }
      case CollectionEndEvent _ -> addToParent(open.pop());
      case ScalarEvent scalar -> {
        Size size = sizeOf(scalar);
        size.bytes += scalar.getValue().getBytes(UTF_8).length;
        addToParent(size);
      }
      case AliasEvent alias -> expand(alias);
      default -> {}
    }
  }

  private Size sizeOf(NodeEvent event) {
    var size = new Size();
    event.getAnchor().ifPresent(anchor -> anchored.put(anchor, size));
    return size;
  }

  private void expand(AliasEvent alias) {
    Size size = anchored.get(alias.getAlias());
    if (size == null) {
      throw refusal(
          alias, "this alias has no anchor before it", "Quote a value that starts with a star.");
    }
    aliasedBytes += size.bytes;
    // An alias inside its own anchor would expand forever.
    if (aliasedBytes > MAX_ALIASED_BYTES || open.contains(size)) {
      throw refusal(
          alias,
          "aliases expand to more than " + (MAX_ALIASED_BYTES >> 20) + " MB",
          "Use fewer aliases, or shorten their values. An alias must not be inside its own anchor.");
    }
    checkDepth(alias, size);
    addToParent(size);
  }

  private void checkDepth(Event event, Size size) {
    if (open.size() + size.depth > MAX_DEPTH) {
      throw refusal(
          event,
          "nested more than " + MAX_DEPTH + " levels deep",
          "Write it as plain keys, values and lists, and check that each bracket is closed.");
    }
  }

  private void addToParent(Size child) {
    Size parent = open.peek();
    if (parent != null) {
      parent.bytes += child.bytes;
      parent.depth = Math.max(parent.depth, child.depth + 1);
    }
  }

  private Refusal refusal(Event event, String cause, String hint) {
    return Refusal.invalid(file + ":" + Yaml.lineOf(event.getStartMark()) + ": " + cause, hint);
  }
}
