package dev.rallish.jobs.dispatch;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class PublishedTextsTest {
  @Test
  void aBranchSlugHasOnlyLettersDigitsAndHyphens() {
    var random = new Random(1);
    int[] points = "aZ9 -_./\\$`'\"\n\0é㈜ﬁİ한🎉@{~^:".codePoints().toArray();
    for (int i = 0; i < 5_000; i++) {
      String title =
          random
              .ints(random.nextInt(120), 0, points.length)
              .mapToObj(at -> Character.toString(points[at]))
              .collect(joining());
      PublishedTexts.slug(title)
          .ifPresent(
              slug ->
                  assertThat(slug)
                      .as(title)
                      .matches("[a-z0-9]+(-[a-z0-9]+)*")
                      .hasSizeLessThanOrEqualTo(40));
    }
    assertThat(PublishedTexts.slug("x".repeat(50))).contains("x".repeat(40));
    assertThat(PublishedTexts.slug("🎉 한글")).isEmpty();
  }
}
