package dev.rallish.engine.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Now;
import dev.rallish.engine.session.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EntryTest {
  private static String line(Event event) {
    return new Entry(2, new Now(Instant.EPOCH, Duration.ZERO), event).toJson();
  }

  @Test
  void aBriefLineHasNoPromptAndNoContextAndCanStillBeRead() {
    var briefed = new Event.Briefed(List.of(Table.MINUTES), Budget.NONE);
    var started =
        new Event.TurnStarted(
            1, "a", Engine.parse("fake"), "tree", "A long prompt", 0, Map.of(), false);

    assertThat(Entry.parse(Entry.brief(line(briefed))).event())
        .isEqualTo(new Event.Briefed(List.of(), Budget.NONE));
    assertThat(Entry.brief(line(started))).doesNotContain("A long prompt");
    assertThat(Entry.brief(line(Table.created("s1", "roles: [{id: a, runtime: fake}]"))))
        .doesNotContain("\"context\":[");
  }

  @Test
  void aClientSkipsATypeThatItDoesNotKnow() {
    String line = line(new Event.Noticed("Hello"));

    assertThat(Entry.typeIn(line)).isEqualTo("noticed");
    assertThat(Entry.ifKnown(line)).isPresent();
    assertThat(Entry.ifKnown(line.replace("noticed", "invented"))).isEmpty();
  }
}
