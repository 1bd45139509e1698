package dev.rallish.api.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PassesTest {
  @TempDir Path folder;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  private Passes passes() {
    return new Passes(new Home(folder), () -> now);
  }

  @Test
  void aLinkLastsTenMinutesAndItsCredentialThirtyDaysThroughRestarts() throws IOException {
    Passes passes = passes();
    String late = passes.newCode(false);
    String credential = passes.exchange(passes.newCode(false), () -> true);

    now = now.plus(Duration.ofMinutes(11));
    assertThatThrownBy(() -> passes.exchange(late, () -> false)).isInstanceOf(Refusal.class);
    assertThat(passes().admits(credential)).isTrue();
    assertThat(passes().admits(late)).isFalse();
    now = now.plus(Duration.ofDays(30));
    assertThat(passes().admits(credential)).isFalse();
  }

  @Test
  void anotherAccountCanNeitherUseNorSpoilALinkThatOpensABrowser() throws IOException {
    Passes passes = passes();
    String code = passes.newCode(true);

    assertThatThrownBy(() -> passes.exchange(code, () -> true)).isInstanceOf(Refusal.class);
    assertThat(passes.admits(passes.exchange(code, () -> false))).isTrue();
  }

  @Test
  void oneBrowserSignsOutAloneAndADamagedFileIsReplaced() throws IOException {
    Files.writeString(new Home(folder).browsers(), "{\"passes\": [");
    Passes passes = passes();
    String first = passes.exchange(passes.newCode(false), () -> false);
    String second = passes.exchange(passes.newCode(false), () -> false);

    passes.revoke(first);

    assertThat(List.of(first, second)).filteredOn(passes::admits).containsExactly(second);
  }
}
