package dev.rallish.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** What scripts/fuzz gives to Jazzer. An input's first byte picks the target. */
public final class Fuzzer {
  private static final int SEEDS_PER_TARGET = 12;

  private Fuzzer() {}

  /** Writes the inputs from which Jazzer starts into the folder that is named. */
  public static void main(String[] args) throws IOException {
    Path corpus = Files.createDirectories(Path.of(args[0]));
    for (int index = 0; index < Targets.ALL.size(); index++) {
      Target target = Targets.ALL.get(index);
      for (int seed = 0; seed < Math.max(SEEDS_PER_TARGET, target.samples().size()); seed++) {
        try (var file = Files.newOutputStream(corpus.resolve(target + "-" + seed))) {
          file.write(index);
          file.write(target.input(seed));
        }
      }
    }
  }

  public static void fuzzerTestOneInput(byte[] bytes) throws Exception {
    if (bytes.length > 0) {
      Targets.ALL
          .get(Byte.toUnsignedInt(bytes[0]) % Targets.ALL.size())
          .property()
          .holdsFor(new Input(Arrays.copyOfRange(bytes, 1, bytes.length)));
    }
  }
}
