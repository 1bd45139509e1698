package dev.rallish.engine.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.daemon.TestClock;
import dev.rallish.engine.preset.PresetReader;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.platform.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CooldownsTest {
  private final TestClock clock = new TestClock();
  @TempDir Path folder;
  private Cooldowns cooldowns;

  @BeforeEach
  void nameSomeRuntimes() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("config.yaml"),
            "runtimes: {cheap: {runtime: claude, model: haiku}, mine: {runtime: command, command: [one]}}");
    cooldowns =
        new Cooldowns(
            folder.resolve("limits.json"), new ConfigFile(config, List.of("claude")), clock);
  }

  private static Role role(String keys) {
    return new PresetReader(() -> List.of("claude", "command", "a2a", "cheap", "mine"))
        .read("p.yaml", "p", "roles: [{id: a, " + keys + "}]")
        .roles()
        .getFirst();
  }

  private Instant limit(Role role, Engine engine, int hours) throws IOException {
    Instant until = clock.wall().plus(Duration.ofHours(hours));
    cooldowns.begin(role, engine, until, "Limit.");
    return until;
  }

  private boolean limited(String keys) {
    Role role = role(keys);
    return cooldowns.find(role, role.engine()).isPresent();
  }

  @Test
  void aLimitAppliesToAllOfAVendorsModelsExceptAFallbackToAnother() throws IOException {
    Role role = role("runtime: claude, model: opus, fallback: [cheap]");
    limit(role, role.engine(), 5);
    assertThat(limited("runtime: cheap")).isTrue();
    assertThat(cooldowns.find(role, Engine.parse("claude"))).isPresent();
    assertThat(cooldowns.find(role, Engine.parse("cheap"))).isEmpty();

    Instant sooner = limit(role, Engine.parse("cheap"), 2);
    assertThat(cooldowns.firstReset(role)).contains(sooner);

    clock.advance(Duration.ofHours(5));
    assertThat(cooldowns.firstReset(role)).isEmpty();
  }

  @Test
  void aRuntimeThatManyVendorsShareIsLimitedByItsCommandOrAddress() throws IOException {
    for (Role role :
        List.of(
            role("runtime: command, command: [one]"),
            role("runtime: a2a, url: 'http://127.0.0.1/one'"))) {
      limit(role, role.engine(), 1);
    }

    assertThat(limited("runtime: mine")).isTrue();
    assertThat(limited("runtime: command, command: [two]")).isFalse();
    assertThat(limited("runtime: a2a, url: 'http://127.0.0.1/one'")).isTrue();
    assertThat(limited("runtime: a2a, url: 'http://127.0.0.1/two'")).isFalse();
  }
}
