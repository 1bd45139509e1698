package dev.rallish.jobs.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ClaimTest {
  private static final Instant NOON = Instant.parse("2026-01-01T12:00:00Z");

  private static Lead lead(Instant askedAt, String head) {
    return new Lead("issue-1", 1, "", "", "", null, askedAt, head, null);
  }

  @Test
  void aLeaseBarsOthersUntilItRunsOutButNotItsOwnHolder() {
    Lead lead = lead(Instant.EPOCH, null);
    Claim claim = Claim.first("a", lead, NOON);

    assertThat(claim.bars(lead(NOON, null), "b", NOON.minusSeconds(1))).isPresent();
    assertThat(claim.bars(lead, "a", NOON.minusSeconds(1))).isEmpty();
    assertThat(claim.bars(lead, "b", NOON)).isEmpty();
  }

  @Test
  void whateverBecomesOfItNoItemIsTriedMoreThanThriceUntilAPersonAsks() {
    for (int seed = 0; seed < 500; seed++) {
      var random = new Random(seed);
      Claim claim = Claim.first("a", lead(Instant.EPOCH, null), NOON);
      int tries = 1;
      for (int round = 0; round < 30; round++) {
        Lead lead = lead(Instant.EPOCH, random.nextBoolean() ? "commit" + round : null);
        if (claim.bars(lead, "b", NOON).isEmpty()) {
          Claim.Standing end =
              List.of(Claim.Standing.values()).get(random.nextInt(Claim.Standing.values().length));
          claim = claim.takenBy("b", lead, NOON).ended(end, NOON);
          tries += end == Claim.Standing.FREE ? 0 : 1;
        }
      }
      assertThat(tries).as("seed %d", seed).isBetween(2, Claim.MAX_ATTEMPTS);
      assertThat(claim.bars(lead(NOON, null), "b", NOON)).isEmpty();
    }
  }

  @Test
  void aStoredClaimLosesNothingInReading() throws IOException {
    String stored =
        Files.readString(Path.of("src/test/resources/golden/1/unattended/claim.json")).strip();

    assertThat(Json.write(Json.read(stored, Claim.class))).isEqualTo(stored);
  }
}
