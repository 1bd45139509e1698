package dev.rallish.engine.scratch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ScratchpadTest {
  @Test
  void aReaderGetsWhatIsNewOrAllAfterACompaction() {
    Scratchpad first = Scratchpad.EMPTY.add(1, "a", " one ");
    Scratchpad second = first.add(2, "b", "two");

    assertThat(second.since(first.end())).isEqualTo("[turn 2, b] two\n");
    assertThat(second.replacedBy("gist").since(second.end())).isEqualTo("gist");
  }

  @Test
  void aCutLeavesRoomAndEndsWithTheNewestNotesWhateverTheirScript() {
    for (int seed = 0; seed < 200; seed++) {
      var random = new Random(seed);
      int maxBytes = 1_024 * (1 + random.nextInt(3));
      Scratchpad pad = Scratchpad.EMPTY;
      for (int turn = 1; !pad.exceeds(maxBytes); turn++) {
        assertThat(pad.text().getBytes(UTF_8).length)
            .as("seed %d", seed)
            .isLessThanOrEqualTo(maxBytes);
        pad =
            pad.add(
                turn,
                "a",
                List.of("x", "é", "한", "😀").get(random.nextInt(4)).repeat(random.nextInt(300)));
      }

      String cut = pad.newest(maxBytes);

      assertThat(cut.getBytes(UTF_8).length).as("seed %d", seed).isLessThanOrEqualTo(maxBytes / 2);
      assertThat(pad.text()).as("seed %d", seed).endsWith(cut.substring(cut.indexOf('\n') + 1));
    }
  }
}
