package dev.rallish.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Usage;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigFileTest {
  @TempDir Path home;

  private ConfigFile file() {
    return new ConfigFile(home.resolve("config.yaml"), List.of("claude", "codex"));
  }

  @Test
  void aChangeIsSeenAndAMistakeKeepsTheLastValidSettings() throws IOException {
    ConfigFile config = file();
    assertThat(config.current()).isEqualTo(Config.DEFAULT);

    Files.writeString(home.resolve("config.yaml"), "runtime: Codex\nbudget: {max_turns: 5}");
    assertThat(config.current().budget())
        .isEqualTo(new Budget(5L, 400_000L, null, BigDecimal.valueOf(60), null));

    Files.writeString(home.resolve("config.yaml"), "runtime: codex\ntcp_auth: tokn");
    assertThatThrownBy(config::current)
        .hasMessageEndingWith("config.yaml:2: unknown tcp_auth \"tokn\"");
    assertThat(config.lastValid().runtime()).isEqualTo("codex");
  }

  @Test
  void aPriceCoversAllFourKindsOfToken() throws IOException {
    Files.writeString(
        home.resolve("config.yaml"), "prices:\n  gpt-1.5: {input: 2, output: 10, cache_read: 0.2}");

    assertThat(
            file()
                .current()
                .prices()
                .get("gpt-1.5")
                .of(new Usage(1_000, 100, 10_000, 500, 0, null, false)))
        .isEqualByComparingTo("0.006");
  }
}
