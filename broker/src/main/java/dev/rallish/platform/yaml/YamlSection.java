package dev.rallish.platform.yaml;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A mapping whose keys have been checked. A key with no value counts as left out. */
public final class YamlSection {
  private final YamlValue mapping;
  private final Map<String, YamlValue> values;
  private final String validKeysHint;

  YamlSection(YamlValue mapping, Map<String, YamlValue> values, String validKeysHint) {
    this.mapping = mapping;
    this.values = values;
    this.validKeysHint = validKeysHint;
  }

  public Optional<YamlValue> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public YamlValue require(String key) {
    return get(key)
        .orElseThrow(
            () -> mapping.error("the key \"" + key + "\" is missing", "Add it. " + validKeysHint));
  }

  /** A list of texts. A single text counts as a list of one, and a missing key as an empty list. */
  public List<String> texts(String key) {
    return get(key).stream()
        .flatMap(value -> value.oneOrMore().stream())
        .map(YamlValue::text)
        .toList();
  }
}
