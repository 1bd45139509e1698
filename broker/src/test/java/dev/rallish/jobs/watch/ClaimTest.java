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

  private static WorkItem workItem(Instant askedAt, String head) {
    return new WorkItem("issue-1", 1, "", "", "", null, askedAt, head, null);
  }

  @Test
  void aLeaseBlocksOnlyOtherWatchersUntilItExpires() {
    WorkItem workItem = workItem(Instant.EPOCH, null);
    Claim claim = Claim.first("a", workItem, NOON);

    assertThat(claim.whyBlocked(workItem(NOON, null), "b", NOON.minusSeconds(1))).isPresent();
    assertThat(claim.whyBlocked(workItem, "a", NOON.minusSeconds(1))).isEmpty();
    assertThat(claim.whyBlocked(workItem, "b", NOON)).isEmpty();
  }

  @Test
  void noItemIsTriedMoreThanThreeTimesUntilAPersonAsks() {
    for (int seed = 0; seed < 500; seed++) {
      var random = new Random(seed);
      Claim claim = Claim.first("a", workItem(Instant.EPOCH, null), NOON);
      int tries = 1;
      for (int round = 0; round < 30; round++) {
        WorkItem workItem = workItem(Instant.EPOCH, random.nextBoolean() ? "commit" + round : null);
        if (claim.whyBlocked(workItem, "b", NOON).isEmpty()) {
          Claim.Status end =
              List.of(Claim.Status.values()).get(random.nextInt(Claim.Status.values().length));
          claim = claim.takenBy("b", workItem, NOON).ended(end, NOON);
          tries += end == Claim.Status.FREE ? 0 : 1;
        }
      }
      assertThat(tries).as("seed %d", seed).isBetween(2, Claim.MAX_ATTEMPTS);
      assertThat(claim.whyBlocked(workItem(NOON, null), "b", NOON)).isEmpty();
    }
  }

  @Test
  void aStoredClaimIsWrittenBackUnchanged() throws IOException {
    String stored =
        Files.readString(Path.of("src/test/resources/golden/1/unattended/claim.json")).strip();

    assertThat(Json.write(Json.read(stored, Claim.class))).isEqualTo(stored);
  }
}
