package dev.rallish.released;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A frozen list of public names in {@code src/test/resources/released}. It may only grow. */
public final class Listing {
  private Listing() {}

  /**
   * Fails if a listed line is no longer true, or if something public is not listed yet. With {@code
   * -Drallish.pin}, what is new is added to the file first.
   */
  public static void check(String name, Stream<String> today) throws IOException {
    Path file = Path.of("src/test/resources/released", name);
    List<String> lines = today.distinct().sorted().toList();
    if (Boolean.getBoolean("rallish.pin")) {
      Files.write(file, without(lines, Files.readAllLines(file)), APPEND);
    }
    List<String> frozen = Files.readAllLines(file);
    assertThat(without(frozen, lines))
        .as("Released, and now gone or changed. Bring these back; never edit %s", file)
        .isEmpty();
    assertThat(without(lines, frozen))
        .as("New in public. To add these to %s, run the test with -Drallish.pin=true", file)
        .isEmpty();
  }

  private static List<String> without(List<String> lines, List<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }
}
