package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EntryMergerTest {
  /** A slash represents a line ending. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      `## L/- 0/`         | `## L/- 0/- a/`       | `## L/- 0/- b/`         | `## L/- 0/- a/- b/`
      `## L/- 0/`         | `## L/- 0/- a/- b/`   | `## L/- 0/- a/`         | `## L/- 0/- a/- b/`
      `## L/- 0/`         | `## L/- 0/- a/`       | `## L/- 0/- a/- b/`     | `## L/- 0/- a/- b/`
      `### 0/`            | `### 0//## A/`        | `### 0//## B/`          | `### 0//## A//## B/`
      `### 0//### 1/`     | `### 0//### 1//### 2/`| `### 0/more//### 1/`    | `### 0/more//### 1//### 2/`
      `### 0/x/`          | `### 0/y/`            | `### 0/z/`              | `### 0/y//### 0/z/`
      `### 0//### 1/`     | `### 1/`              | `### 0/more//### 1/`    | `### 1//### 0/more//`
      `### 0//### 1/`     | `### 0//### 1//### a/`| `### 1//### b/`         | `### 1//### a//### b/`
      """)
  void textFromEitherSideAppearsOnce(String base, String ours, String theirs, String both) {
    for (String end : List.of("\n", "\r\n")) {
      assertThat(EntryMerger.merge(bytes(base, end), bytes(ours, end), bytes(theirs, end)))
          .asString(UTF_8)
          .isEqualTo(both.replace("/", end));
    }
  }

  private static byte[] bytes(String text, String end) {
    return text.replace("/", end).getBytes(UTF_8);
  }
}
