package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Reason;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SimulationTest {
  /** Set -Drallish.seeds to run more. */
  private static final int SEEDS = Integer.getInteger("rallish.seeds", 2_000);

  @Test
  void randomSessionsKeepEveryInvariant() {
    Set<Reason> reasons = EnumSet.noneOf(Reason.class);
    long turns = 0;
    long crashes = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      try {
        Simulation simulation = new Simulation(seed).run();
        reasons.addAll(simulation.reasons());
        turns += simulation.turns();
        crashes += simulation.crashes();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Seed " + seed + " failed", e);
      }
    }

    System.out.printf("Simulated %d sessions: %d turns, %d crashes%n", SEEDS, turns, crashes);
    assertThat(reasons)
        .as("the ways of ending that were reached")
        .containsExactlyInAnyOrder(Reason.values());
  }
}
