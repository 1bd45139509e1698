package dev.rallish.platform.yaml;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A mapping whose keys have been checked. A key with no value counts as left out. */
public final class Section {
  private final Value whole;
  private final Map<String, Value> values;
  private final String takes;

  Section(Value whole, Map<String, Value> values, String takes) {
    this.whole = whole;
    this.values = values;
    this.takes = takes;
  }

  public Optional<Value> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public Value require(String key) {
    return get(key)
        .orElseThrow(() -> whole.error("the key \"" + key + "\" is missing", "Add it. " + takes));
  }

  /** A list of texts. A single text counts as a list of one, and a missing key as an empty list. */
  public List<String> texts(String key) {
    return get(key).stream().flatMap(value -> value.oneOrMore().stream()).map(Value::text).toList();
  }
}
