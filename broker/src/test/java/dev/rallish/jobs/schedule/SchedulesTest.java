package dev.rallish.jobs.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.ScheduleView;
import dev.rallish.contract.SessionView;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.jobs.runner.WithJobs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SchedulesTest extends WithJobs {
  @BeforeEach
  void writePreset() throws IOException {
    solo(call -> call.done("Looked."));
  }

  private Schedules schedules() {
    return broker.services().schedules();
  }

  private ScheduleView add(String name, String cron, Path folder) throws IOException {
    return schedules()
        .add(new ScheduleRequest(name, cron, folder.toString(), "p", "Lint", null, false, null));
  }

  private SessionView runNow(String name) throws IOException {
    return broker.finish(sessions().find(schedules().run(name).id()));
  }

  private void restartAfter(Duration pause) throws IOException {
    broker.close();
    broker.clock.advance(pause);
    broker.restart();
  }

  @Test
  void aWrongScheduleIsRefused() throws IOException {
    add("lint", "@monthly", plain);

    assertRefused(
        Refusal.Kind.INVALID, "not a valid schedule name", () -> add("a b", "@daily", plain));
    assertRefused(Refusal.Kind.INVALID, "matches no date", () -> add("a", "0 0 30 2 *", plain));
    assertRefused(
        Refusal.Kind.INVALID,
        "has a schedule \"lint\" already",
        () -> add("lint", "@daily", broker.repo));
    assertRefused(
        Refusal.Kind.INVALID,
        "something to do",
        () ->
            schedules()
                .add(
                    new ScheduleRequest(
                        "a", "@daily", plain.toString(), "p", null, null, false, null)));
    assertRefused(Refusal.Kind.NOT_FOUND, "no schedule", () -> schedules().run("a"));
    assertThat(schedules().list()).hasSize(1);
  }

  @Test
  void aScheduleNeverRunsTwiceAtOnceEvenIfItIsReplaced() throws IOException {
    solo(ScriptedRuntime.Call::hang);
    add("lint", "@monthly", plain);
    add("other", "@monthly", plain);
    String session = schedules().run("lint").id();

    assertThat(add("lint", "0 0 2 * *", plain).session()).isEqualTo(session);

    assertRefused(Refusal.Kind.NOT_NOW, "is still running", () -> schedules().run("lint"));
    assertThat(schedules().remove("lint").schedule().cron()).isEqualTo("0 0 2 * *");
    assertThat(schedules().list())
        .extracting(view -> view.schedule().name())
        .containsExactly("other");
  }

  @Test
  void aScheduleThatMissedSeveralTimesRunsOnce() throws IOException {
    add("lint", "@monthly", plain);

    restartAfter(Duration.ofDays(100));

    awaitCalls("solo", 1);
    ScheduleView view = schedules().list().getFirst();
    assertThat(view.nextAt()).isAfter(view.lastAt());
    assertThat(sessions().list()).extracting(SessionView::id).containsExactly(view.session());
  }

  @Test
  void aScheduleThatCannotStartShowsWhyUntilItRuns() throws IOException {
    add("lint", "@monthly", plain);
    broker.preset("roles: []");

    restartAfter(Duration.ofDays(32));

    TestBroker.until(() -> schedules().list().getFirst().problem() != null);
    assertThat(sessions().list()).isEmpty();
    writePreset();
    runNow("lint");
    assertThat(schedules().list().getFirst().problem()).isNull();
  }

  @Test
  void aHeartbeatReadsTheMembersFileEachTime() throws IOException {
    team("Tester");
    broker.write("app/.squad/agents/tester/HEARTBEAT.md", "\n");
    schedules()
        .add(
            new ScheduleRequest(
                "beat", "@monthly", broker.repo.toString(), "p", null, "Tester", false, null));
    assertThat(runNow("beat").task()).isNotBlank();

    broker.write("app/.squad/agents/tester/HEARTBEAT.md", "Look for slow tests.");

    assertThat(runNow("beat").task()).isEqualTo("Look for slow tests.");
  }
}
