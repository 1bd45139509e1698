package dev.rallish.engine.service;

import static dev.rallish.contract.Refusal.Kind.INVALID;
import static dev.rallish.contract.Refusal.Kind.NOT_NOW;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class SessionHistoryTest extends WithBroker {
  private SessionHistory history() {
    return broker.services().history();
  }

  private String twoTurns() throws IOException {
    solo(
        call -> call.write("answer", "turn " + call.turn().number() + "\n").answer("More."),
        "budget: {max_turns: 2}");
    return broker.finish(broker.start(broker.request())).id();
  }

  private String diff(String id, Integer turn) {
    var out = new ByteArrayOutputStream();
    history().diff(id, turn).writeTo(out);
    return out.toString(UTF_8);
  }

  @Test
  void aDiffIsOfTheWholeSessionOrOfOneTurn() throws IOException {
    String id = twoTurns();

    assertThat(diff(id, null)).contains("-41\n+turn 2");
    assertThat(diff(id, 2)).contains("-turn 1\n+turn 2");
    assertThat(history().changes(id, 1)).extracting(ChangedFile::path).containsExactly("answer");
    assertRefused(INVALID, "has no turn 3", () -> diff(id, 3));
    assertRefused(INVALID, "it has no folder", () -> diff(startRally().session().id(), null));
    assertRefused(INVALID, "not a git repository", () -> diff(run().id(), null));
  }

  @Test
  void rewindsAreUndoneOneByOneAndNoEditIsLost() throws IOException {
    String id = twoTurns();
    Path answer = broker.repo.resolve("answer");
    var undo = new RewindRequest(null, true);
    assertRefused(INVALID, "no rewind to undo", () -> history().rewind(id, undo));
    assertRefused(INVALID, "either a turn", () -> history().rewind(id, new RewindRequest(1, true)));
    assertRefused(
        INVALID, "has no turn 3", () -> history().rewind(id, new RewindRequest(3, false)));

    assertThat(history().rewind(id, new RewindRequest(1, false)).restored())
        .containsExactly("answer");
    history().rewind(id, new RewindRequest(0, false));
    assertThat(answer).hasContent("41");
    history().rewind(id, undo);
    assertThat(answer).hasContent("turn 1");

    Files.writeString(answer, "mine\n");
    assertThat(history().rewind(id, undo).canUndo()).isTrue();
    assertThat(answer).hasContent("turn 2");
    assertThat(history().rewind(id, undo).canUndo()).isFalse();
    assertThat(answer).hasContent("mine");
  }

  @Test
  void aForkContinuesFromATurnInItsOwnWorktree() throws IOException {
    String id = twoTurns();
    broker.role(
        "solo",
        call ->
            call.done("Saw " + Files.readString(call.spec().folder().resolve("answer")).strip()));
    assertRefused(
        INVALID,
        "needs the turn",
        () -> sessions().fork(id, new ForkRequest(null, null, null, null), Caller.LOCAL));

    String fork =
        sessions()
            .fork(id, new ForkRequest(1, turns(5), "Another way", null), Caller.DASHBOARD)
            .id();

    SessionView session = broker.finish(sessions().find(fork));
    assertThat(session.last().summary()).isEqualTo("Saw turn 1");
    assertThat(session.forkedFrom()).contains(id);
    assertThat(session.budget().maxTurns()).isEqualTo(5);
    assertThat(broker.agents.calls("solo").getLast().prompt()).contains("Another way");
    assertThat(broker.repo.resolve("answer")).hasContent("turn 2");
    broker.git("worktree", "remove", "--force", session.folder());
    assertThat(diff(fork, null)).contains("-41\n+turn 1");
  }

  @Test
  void aLiveSeatsEditsAreKeptAtAStopAndTheUsersEditsAreNotAttributedToIt() throws IOException {
    SessionLog log =
        broker.start(
            StartRequest.builder().participants(List.of("a", "b")).repo(broker.repo.toString()));
    String id = log.session().id();
    assertRefused(NOT_NOW, id, () -> history().rewind(id, new RewindRequest(0, false)));
    assertRefused(INVALID, "has no turn 1", () -> diff(id, 1));
    broker.write("app/before", "by a\n");
    sessions().stop(id, StopCause.INTERRUPT);
    broker.write("app/between", "by the user\n");
    sessions().resume(id, new ResumeRequest(null, null, null), Caller.LOCAL);
    broker.write("app/after", "by a\n");
    sessions().turn(id, turn("a", "Done."));

    assertThat(history().changes(id, 1))
        .extracting(ChangedFile::path)
        .containsExactly("before", "after");
  }

  @Test
  void aPruneDeletesOnlyOldEndedSessionsAndTheirCheckpoints() throws IOException {
    String resumable = twoTurns();
    String running = startRally().session().id();
    String old = sessions().stop(startRally().session().id(), StopCause.END).id();
    broker.clock.advance(Duration.ofDays(8));
    String recent = sessions().stop(startRally().session().id(), StopCause.END).id();

    assertThat(prune(new PruneRequest(7, true, true))).containsExactlyInAnyOrder(old, resumable);
    assertThat(prune(new PruneRequest(7, false, false))).containsExactly(old);
    assertThat(broker.git("for-each-ref")).contains(resumable);
    assertThat(prune(new PruneRequest(7, true, false))).containsExactly(resumable);

    assertThat(broker.git("for-each-ref")).doesNotContain(resumable);
    assertThat(sessions().list())
        .extracting(SessionView::id)
        .containsExactlyInAnyOrder(running, recent);
    assertRefused(INVALID, "-1 days", () -> prune(new PruneRequest(-1, false, false)));
  }

  private List<String> prune(PruneRequest request) {
    return history().prune(request).stream().map(SessionView::id).toList();
  }
}
