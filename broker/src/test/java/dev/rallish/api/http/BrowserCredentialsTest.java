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

class BrowserCredentialsTest {
  @TempDir Path folder;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  private BrowserCredentials credentials() {
    return new BrowserCredentials(new Home(folder), () -> now);
  }

  @Test
  void aLinkIsValidForTenMinutesAndACredentialForThirtyDaysAcrossRestarts() throws IOException {
    BrowserCredentials credentials = credentials();
    String late = credentials.newCode(false);
    String credential = credentials.exchange(credentials.newCode(false), () -> true);

    now = now.plus(Duration.ofMinutes(11));
    assertThatThrownBy(() -> credentials.exchange(late, () -> false)).isInstanceOf(Refusal.class);
    assertThat(credentials().isValid(credential)).isTrue();
    assertThat(credentials().isValid(late)).isFalse();
    now = now.plus(Duration.ofDays(30));
    assertThat(credentials().isValid(credential)).isFalse();
  }

  @Test
  void anotherAccountCannotUseOrInvalidateALinkThatOpensABrowser() throws IOException {
    BrowserCredentials credentials = credentials();
    String code = credentials.newCode(true);

    assertThatThrownBy(() -> credentials.exchange(code, () -> true)).isInstanceOf(Refusal.class);
    assertThat(credentials.isValid(credentials.exchange(code, () -> false))).isTrue();
  }

  @Test
  void signingOutAffectsOnlyOneBrowserAndADamagedFileIsReplaced() throws IOException {
    Files.writeString(new Home(folder).browsers(), "{\"passes\": [");
    BrowserCredentials credentials = credentials();
    String first = credentials.exchange(credentials.newCode(false), () -> false);
    String second = credentials.exchange(credentials.newCode(false), () -> false);

    credentials.revoke(first);

    assertThat(List.of(first, second)).filteredOn(credentials::isValid).containsExactly(second);
  }
}
