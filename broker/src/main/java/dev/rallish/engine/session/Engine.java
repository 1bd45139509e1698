package dev.rallish.engine.session;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A runtime, and the model to ask it for. */
public record Engine(String runtime, @Nullable String model) {
  /** A seat that a terminal or a person takes. */
  public static final String LIVE = "live";

  /** In a preset, means whichever CLI is installed. */
  public static final String AUTO = "auto";

  /** The CLIs that run one vendor's models, each with the pattern of those models' names. */
  private static final Map<String, String> MODELS =
      Map.of(
          "claude", "(claude|opus|sonnet|haiku)\\b.*",
          "codex", "(gpt|codex|o\\d)\\b.*",
          "gemini", "gemini\\b.*",
          "kimi", "kimi\\b.*");

  /** Reads {@code codex} or {@code codex:MODEL}. */
  public static Engine parse(String text) {
    int colon = text.indexOf(':');
    String model = colon < 0 ? "" : text.substring(colon + 1).strip();
    return new Engine(
        (colon < 0 ? text : text.substring(0, colon)).strip().toLowerCase(Locale.ROOT),
        model.isEmpty() ? null : model);
  }

  /** The CLI of the model's vendor, if the model's name shows the vendor. */
  public Optional<String> vendorCli() {
    return MODELS.entrySet().stream()
        .filter(each -> model != null && model.matches(each.getValue()))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  /** Whether the model and the runtime are from different vendors. */
  public boolean mismatched() {
    return MODELS.containsKey(runtime)
        && vendorCli().filter(cli -> !cli.equals(runtime)).isPresent();
  }

  /** Whether the runtime enforces the role's permissions. */
  boolean enforcesPermissions() {
    return List.of("claude", "codex", "a2a").contains(runtime);
  }

  @Override
  public String toString() {
    return model == null ? runtime : runtime + ":" + model;
  }
}
