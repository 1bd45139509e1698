package dev.rallish.platform.yaml;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Amount;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** A YAML node, with methods to read it as the type that its key needs. */
public final class YamlValue {
  private static final Set<String> NULLS = Set.of("", "~", "null");
  private static final BigDecimal MAX_DECIMAL = new BigDecimal("100000000");
  private static final BigDecimal MIN_POSITIVE = new BigDecimal("0.000001");

  private final String file;
  private final String key;
  private final Node node;

  YamlValue(String file, String key, Node node) {
    this.file = file;
    this.key = key;
    this.node = node;
  }

  /** The key of this value. */
  public String key() {
    return key;
  }

  /** An error at this value's line. */
  public Refusal error(String cause, String hint) {
    return Refusal.invalid(file + ":" + Yaml.lineOf(node.getStartMark()) + ": " + cause, hint);
  }

  /**
   * Reads a mapping that has only these keys.
   *
   * @param what the mapping's name, as the start of a sentence: "A budget"
   */
  public YamlSection section(String what, List<String> keys) {
    String validKeysHint = what + " takes " + Words.list(keys, "and") + ".";
    var values = new HashMap<String, YamlValue>();
    for (Map.Entry<YamlValue, YamlValue> entry : entries(validKeysHint)) {
      String name = entry.getKey().text();
      if (!keys.contains(name)) {
        throw entry
            .getKey()
            .error("unknown key " + quoted(name), Words.didYouMean(name, keys) + validKeysHint);
      }
      if (!entry.getValue().isNull()) {
        values.put(name, entry.getValue());
      }
    }
    return new YamlSection(this, values, validKeysHint);
  }

  /** Reads a mapping in which the user chooses the keys. */
  public <T> Map<String, T> map(String hint, Function<YamlValue, T> read) {
    return entries(hint).stream()
        .collect(
            Collectors.toUnmodifiableMap(
                entry -> entry.getKey().text(), entry -> read.apply(entry.getValue())));
  }

  private List<Map.Entry<YamlValue, YamlValue>> entries(String hint) {
    if (!(node instanceof MappingNode mapping)) {
      throw error(key + " must contain keys and values", hint);
    }
    var seen = new HashSet<String>();
    var entries = new ArrayList<Map.Entry<YamlValue, YamlValue>>();
    for (NodeTuple tuple : mapping.getValue()) {
      var name = new YamlValue(file, "a key", tuple.getKeyNode());
      if (!seen.add(name.text())) {
        throw name.error(
            "the key " + quoted(name.text()) + " is given twice", "Keep one of the two.");
      }
      entries.add(Map.entry(name, new YamlValue(file, name.text(), tuple.getValueNode())));
    }
    return entries;
  }

  public List<YamlValue> list() {
    if (!(node instanceof SequenceNode sequence)) {
      throw error(key + " must be a list", "Write it as " + key + ": [first, second].");
    }
    return sequence.getValue().stream().map(item -> new YamlValue(file, key, item)).toList();
  }

  /** Reads a list. A single value counts as a list of one. */
  public List<YamlValue> oneOrMore() {
    return node instanceof ScalarNode ? List.of(this) : list();
  }

  public String text() {
    if (!(node instanceof ScalarNode scalar)) {
      throw error(
          key + " must be a single value",
          "Put it in quotes if it starts with a bracket or contains a colon.");
    }
    if (scalar.getValue().indexOf('\0') >= 0) {
      throw error(key + " contains a NUL character", "Remove it.");
    }
    return scalar.getValue();
  }

  /** Reads a text that must match the regular expression. */
  public String matching(String regex, String hint) {
    if (!text().matches(regex)) {
      throw invalid(hint);
    }
    return text();
  }

  public long wholeNumber(long min, long max) {
    String range = max == Long.MAX_VALUE ? "of " + min + " or more" : "from " + min + " to " + max;
    return Amount.parseWhole(text())
        .filter(number -> number >= min && number <= max)
        .orElseThrow(() -> invalid("Give a whole number " + range + "."));
  }

  public BigDecimal decimal() {
    return Amount.parse(text())
        .filter(number -> number.signum() >= 0 && number.compareTo(MAX_DECIMAL) <= 0)
        .orElseThrow(() -> invalid("Give a number of zero or more, such as 0.5."));
  }

  public BigDecimal positive() {
    return Amount.parse(text())
        .filter(number -> number.compareTo(MIN_POSITIVE) >= 0 && number.compareTo(MAX_DECIMAL) <= 0)
        .orElseThrow(() -> invalid("Give a number above zero, such as 0.5 or 30."));
  }

  public boolean flag() {
    return switch (text().strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw invalid("Give true or false.");
    };
  }

  public <E extends Enum<E>> E choice(Class<E> type) {
    List<String> words = Arrays.stream(type.getEnumConstants()).map(Json::word).toList();
    return type.getEnumConstants()[words.indexOf(oneOf(text(), words))];
  }

  /** Checks that a word from this value is one of the valid words, ignoring case. */
  public String oneOf(String typed, List<String> words) {
    String word = typed.strip().toLowerCase(Locale.ROOT);
    if (!words.contains(word)) {
      throw error(
          "unknown " + key + " " + quoted(typed),
          Words.didYouMean(word, words) + "It can be " + Words.list(words, "or") + ".");
    }
    return word;
  }

  /** An error that quotes this value. */
  public Refusal invalid(String hint) {
    return error(key + " is " + quoted(text()), hint);
  }

  boolean isNull() {
    return node instanceof ScalarNode scalar
        && scalar.isPlain()
        && NULLS.contains(scalar.getValue());
  }

  private static String quoted(String text) {
    return "\"" + Clip.line(text, 60) + "\"";
  }
}
