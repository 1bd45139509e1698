package dev.rallish.engine.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.SessionScenario;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.session.StopCause;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SessionStoreTest {
  private static final String RALLY = "roles: [{id: a, runtime: live}, {id: b, runtime: live}]";

  @TempDir Path root;
  private final List<String> recovered = new ArrayList<>();

  private SessionStore store() throws IOException {
    return new SessionStore(
        new Home(root), Clock.SYSTEM, new Random(), log -> recovered.add(log.session().id()));
  }

  private static SessionLog rally(SessionStore store, int turns) throws IOException {
    SessionFolder folder = store.reserve();
    SessionLog log = store.create(folder, SessionScenario.created(folder.id(), RALLY));
    for (int turn = 0; turn < turns; turn++) {
      pass(log);
    }
    return log;
  }

  private static void pass(SessionLog log) {
    log.submit(new Command.Advance());
    log.submit(
        new Command.PassBaton(
            log.session().baton().holder(), null, Report.of("한 turn"), null, "start"));
  }

  @Test
  void aLogCutAtAnyByteOpensAndTakesMoreTurns() throws IOException {
    SessionLog log = rally(store(), 1);
    Path file = log.folder().log();
    byte[] whole = Files.readAllBytes(file);
    int firstLine = Files.readAllLines(file).getFirst().getBytes(UTF_8).length + 1;

    for (int length = firstLine; length <= whole.length; length++) {
      Files.write(file, Arrays.copyOf(whole, length));
      SessionLog reopened = store().find(log.session().id());
      int turns = reopened.session().baton().turns();
      pass(reopened);

      assertThat(store().find(log.session().id()).session().baton().turns())
          .as("cut at %d", length)
          .isEqualTo(turns + 1);
    }
    assertThat(Files.readAllBytes(file.resolveSibling("log.jsonl.torn"))).isNotEmpty();
  }

  @Test
  void damageInTheMiddleIsNamedLeftAloneAndHarmsNoOtherSession() throws IOException {
    SessionLog damaged = rally(store(), 2);
    SessionLog sound = rally(store(), 1);
    String text =
        Files.readString(damaged.folder().log()).replaceFirst("\"type\":\"baton_passed\"", "oops")
            + "{torn";
    Files.writeString(damaged.folder().log(), text);

    assertThatThrownBy(() -> store().find(damaged.session().id()))
        .hasMessageContaining("log.jsonl:3: this line is damaged");
    assertThat(store().list()).extracting(SessionView::id).containsExactly(sound.session().id());
    assertThat(damaged.folder().log()).hasContent(text);
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    SessionLog log = rally(store(), 0);
    Files.writeString(
        log.folder().log(), Files.readString(log.folder().log()).replace("{\"v\":1,", "{\"v\":2,"));

    assertThatThrownBy(() -> store().find(log.session().id())).hasMessageContaining("log format 2");
  }

  @Test
  void startupReadsOnlyRunningSessionsAndListingUsesSummaries() throws IOException {
    SessionLog running = rally(store(), 1);
    SessionLog ended = rally(store(), 1);
    ended.submit(new Command.Stop(StopCause.END, "over"));
    Files.writeString(ended.folder().log(), "?".repeat((int) Files.size(ended.folder().log())));

    store().recoverRunning();

    assertThat(recovered).containsExactly(running.session().id());
    assertThat(store().list())
        .extracting(SessionView::state)
        .containsExactlyInAnyOrder(State.RUNNING, State.COMPLETED);
  }

  @Test
  void aLostSummaryIsRebuiltFromTheLog() throws IOException {
    SessionLog log = rally(store(), 3);
    SessionView view = SessionViews.of(log.submit(new Command.Stop(StopCause.END, "over")));
    Files.delete(log.folder().path().resolve("summary.json"));

    assertThat(store().list()).containsExactly(view);
    assertThat(log.folder().summary()).contains(view);
  }

  @Test
  void aFailedWriteChangesNothing() throws IOException {
    SessionLog log = rally(store(), 1);
    Files.delete(log.folder().log());

    assertThatThrownBy(() -> pass(log)).hasMessageContaining("log.jsonl was deleted");
    assertThat(log.session().baton().turns()).isEqualTo(1);
  }

  @Test
  void anIdIsFoundByPrefixAndCannotPointOutsideTheHome() throws IOException {
    SessionStore store = store();
    SessionLog log = rally(store, 0);

    assertThat(store.find(log.session().id().substring(0, 2))).isSameAs(log);
    assertThatThrownBy(() -> store.find("../sessions/" + log.session().id()))
        .hasMessageContaining("there is no session");
  }
}
