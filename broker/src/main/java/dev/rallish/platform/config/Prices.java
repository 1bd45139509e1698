package dev.rallish.platform.config;

import dev.rallish.platform.text.Resources;
import dev.rallish.platform.yaml.Yaml;
import java.util.Map;
import java.util.Optional;

/** The built-in price table. Prices in the config override it. */
final class Prices {
  private static final Map<String, Config.Price> TABLE =
      ConfigFile.prices(
          Yaml.parse("prices.yaml", Resources.text(Prices.class, "prices.yaml")).orElseThrow());

  private Prices() {}

  /** Ignores a provider before the model name, and a date or context size after it. */
  static Optional<Config.Price> of(String model) {
    return Optional.ofNullable(
        TABLE.get(
            model.replaceFirst("^.*/", "").replaceFirst("(-\\d{8}|-customtools|\\[\\w+])$", "")));
  }
}
