package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.SplittableRandom;

/**
 * A parser, what holds for it on any input, and inputs that it reads.
 *
 * @param runs how many seeds the seeded test tries
 */
record Target(String name, int runs, Property property, List<String> samples) {
  /** Fails by throwing anything. */
  interface Property {
    void holdsFor(Input input) throws Exception;
  }

  /** The samples as they are for the first seeds, and damaged for the rest. */
  byte[] input(int seed) {
    String sample = samples.get(seed % samples.size());
    return seed < samples.size()
        ? sample.getBytes(UTF_8)
        : new Damage(new SplittableRandom(seed), samples).to(sample);
  }

  @Override
  public String toString() {
    return name;
  }
}
