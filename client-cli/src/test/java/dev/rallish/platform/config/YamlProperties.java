package dev.rallish.platform.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.preset.PresetReader;
import dev.rallish.fuzz.Input;
import dev.rallish.platform.yaml.Yaml;
import dev.rallish.platform.yaml.YamlEdit;
import dev.rallish.platform.yaml.YamlValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

public final class YamlProperties {
  private static final ConfigFile CONFIG = new ConfigFile(Path.of("my.yaml"), List.of("claude"));
  private static final PresetReader PRESETS =
      new PresetReader(() -> List.of("claude", "command", "acp", "a2a", "my-agent"));

  private YamlProperties() {}

  public static void aPresetIsReadOrRefusedWithItsLine(Input input) {
    aCommentChangesNothing(input, text -> PRESETS.read("my.yaml", "my", text));
  }

  public static void aConfigIsReadOrRefusedWithItsLine(Input input) {
    aCommentChangesNothing(input, CONFIG::parse);
  }

  private static void aCommentChangesNothing(Input input, Function<String, Object> reader) {
    String text = decoded(input);
    assertThat(read("# A comment.\n" + text, reader)).isEqualTo(read(text, reader));
  }

  private static <T> Optional<T> read(String text, Function<String, T> reader) {
    try {
      return Optional.of(reader.apply(text));
    } catch (Refusal e) {
      assertThat(e.getMessage()).matches("(?s)my\\.yaml:[1-9]\\d*: .+");
      assertThat(e.hint()).isNotBlank();
      return Optional.empty();
    }
  }

  /** As TextFile hands it on. */
  private static String decoded(Input input) {
    return input.text().replace('\r', '\n').replaceFirst("^\uFEFF+", "");
  }

  public static void anEditChangesOneSetting(Input input) {
    String text = decoded(input).stripTrailing() + "\n";
    Setting edited =
        Setting.of(
            input.oneOf(List.of("port", "budget.max_turns", "a2a.max_queued", "caps.task_usd")));
    boolean sets = input.below(3) > 0;
    String after;
    try {
      List<String> path = edited.path(edited.key());
      after = sets ? YamlEdit.set(text, path, "77") : YamlEdit.remove(text, path);
    } catch (IllegalArgumentException declined) {
      return;
    }
    Optional<Config> before = read(text, CONFIG::parse);
    if (before.isPresent()) {
      Config config = CONFIG.parse(after);
      for (Setting setting : Setting.ALL) {
        String expected =
            !setting.equals(edited)
                ? valueOf(setting, before.get())
                : sets ? "77" : valueOf(setting, Config.DEFAULT);
        assertThat(valueOf(setting, config))
            .as("%s in%n%s", setting.key(), after)
            .isEqualTo(expected);
      }
    }
  }

  private static String valueOf(Setting setting, Config config) {
    return String.valueOf(Json.MAPPER.<JsonNode>valueToTree(setting.value().apply(config)));
  }

  public static void aWordIsReadBack(Input input) {
    String word = input.text().replace("\0", "");
    String scalar = YamlEdit.scalar(word);
    String yaml = input.oneOf(List.of("k: %s\n", "{k: %s}", "k: [%s]")).formatted(scalar);
    YamlValue document = Yaml.parse("my.yaml", yaml).orElseThrow();

    assertThat(document.section("It", List.of("k")).texts("k")).containsExactly(word);
  }
}
