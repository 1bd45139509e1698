package dev.rallish.platform.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClipTest {
  @Test
  void aLimitShorterThanTheEllipsisIsRespected() {
    assertThat(Clip.head("abcdef", 2)).isEqualTo("..");
    assertThat(Clip.tail("abcdef", 0)).isEmpty();
  }

  @Test
  void anEndlessEmojiIsCutBetweenItsCodePoints() {
    String chain = "👩\u200D".repeat(100);

    for (int max = 100; max < 106; max++) {
      assertThat(Clip.head(chain, max) + Clip.tail(chain, max)).doesNotContainPattern("\\p{Cs}");
    }
  }
}
