package dev.rallish.engine.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Now;
import dev.rallish.engine.session.SessionScenario;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EntryTest {
  private static String line(Event event) {
    return new LogEntry(2, new Now(Instant.EPOCH, Duration.ZERO), event).toJson();
  }

  @Test
  void aBriefLineHasNoPromptAndNoContextAndCanStillBeRead() {
    var briefed = new Event.Briefed(List.of(SessionScenario.CEREMONY_NOTES), Budget.NONE);
    var started =
        new Event.TurnStarted(
            1, "a", Engine.parse("fake"), "tree", "A long prompt", 0, Map.of(), false);

    assertThat(LogEntry.parse(LogEntry.abbreviate(line(briefed))).event())
        .isEqualTo(new Event.Briefed(List.of(), Budget.NONE));
    assertThat(LogEntry.abbreviate(line(started))).doesNotContain("A long prompt");
    assertThat(
            LogEntry.abbreviate(
                line(SessionScenario.created("s1", "roles: [{id: a, runtime: fake}]"))))
        .doesNotContain("\"context\":[");
  }

  @Test
  void aClientSkipsATypeThatItDoesNotKnow() {
    String line = line(new Event.Noticed("Hello"));

    assertThat(LogEntry.typeIn(line)).isEqualTo("noticed");
    assertThat(LogEntry.parseIfKnown(line)).isPresent();
    assertThat(LogEntry.parseIfKnown(line.replace("noticed", "invented"))).isEmpty();
  }
}
