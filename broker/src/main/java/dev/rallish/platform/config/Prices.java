package dev.rallish.platform.config;

import dev.rallish.platform.text.Resources;
import dev.rallish.platform.yaml.Yaml;
import java.util.Map;
import java.util.Optional;

/** The price table that comes with rallish. The config's own prices go before it. */
final class Prices {
  private static final Map<String, Config.Price> TABLE =
      ConfigFile.prices(
          Yaml.parse("prices.yaml", Resources.text(Prices.class, "prices.yaml")).orElseThrow());

  private Prices() {}

  /** A provider before the name, and a date or a context size after it, change no price. */
  static Optional<Config.Price> of(String model) {
    return Optional.ofNullable(
        TABLE.get(
            model.replaceFirst("^.*/", "").replaceFirst("(-\\d{8}|-customtools|\\[\\w+])$", "")));
  }
}
