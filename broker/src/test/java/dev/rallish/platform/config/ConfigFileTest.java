package dev.rallish.platform.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Usage;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
  void anEditOfTheSameLengthIsSeenInAnOldFileAndWithinOneTickOfTheClock() throws IOException {
    ConfigFile config = file();
    Path yaml = Files.writeString(home.resolve("config.yaml"), "port: 1001");
    Files.setLastModifiedTime(yaml, FileTime.fromMillis(0));
    assertThat(config.current().port()).isEqualTo(1001);

    FileTime tick = FileTime.from(Instant.now().plus(Duration.ofHours(1)));
    for (int port = 1002; port <= 1003; port++) {
      Files.setLastModifiedTime(Files.writeString(yaml, "port: " + port), tick);
      assertThat(config.current().port()).isEqualTo(port);
    }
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

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void windowsEncodingsAndInformalNumbersAreAccepted(Charset charset) throws IOException {
    String typed =
        "\uFEFFruntime: Claude\r\nbudget:\r\n  max_turns: \"20\"\r\n  max_tokens: 300_000\r\ncontext_limit_tokens: 400k\r\n";
    Files.writeString(home.resolve("config.yaml"), typed, charset);

    Config config = file().current();

    assertThat(config.runtime()).isEqualTo("claude");
    assertThat(config.budget().maxTurns()).isEqualTo(20);
    assertThat(config.budget().maxTokens()).isEqualTo(300_000);
    assertThat(config.contextLimitTokens()).isEqualTo(400_000);
  }

  @Test
  void aTabAndAKeyGivenTwiceAreNamedWithTheirLine() throws IOException {
    Files.writeString(home.resolve("config.yaml"), "port: 5\r\nbudget:\r\n\tmax_turns: 5\r\n");
    assertThatThrownBy(file()::current).hasMessageContainingAll("config.yaml:3: ", "TAB");

    Files.writeString(home.resolve("config.yaml"), "port: 5\r\n\r\nport: 6\r\n");
    assertThatThrownBy(file()::current)
        .hasMessageEndingWith("config.yaml:3: the key \"port\" is given twice");
  }
}
