package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Dispatches that the release left unfinished are shown as it did, and get finished. Needs gh. */
@Tag("all")
class GoldenDispatchesIT {
  @AutoClose private final MockGitHub github = new MockGitHub();
  private final GoldenState state = GoldenState.unpack(github.machine, "dispatches");

  GoldenDispatchesIT() {
    github.git("fetch -q '" + state.stored().resolve("origin.bundle") + "' '+refs/*:refs/*'");
    github.issue(1, "owner", "make one.txt");
    github.issue(2, "owner", "make two.txt");
    github.issue(3, "owner", "make three.txt");
    github.pull(87, "stranger/web", "theirs").put("title", "make theirs.txt");
  }

  private static JsonNode named(JsonNode dispatches, String name) {
    return dispatches
        .valueStream()
        .filter(dispatch -> dispatch.path("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private JsonNode released(String name) {
    return named(state.expected("dispatches"), name);
  }

  private JsonNode current(String name) {
    return named(state.run("dispatch list").exits(0).json(), name);
  }

  private void assertDoneInItsOldSession(JsonNode dispatch) {
    assertThat(dispatch.path("state").asText()).isEqualTo("done");
    assertThat(dispatch.path("published").isTextual()).isTrue();
    assertThat(dispatch.path("session"))
        .isEqualTo(released(dispatch.path("name").asText()).path("session"));
  }

  private void assertOneCommitAndOnePullRequest(JsonNode dispatch, String file, String text) {
    assertDoneInItsOldSession(dispatch);
    String branch = released(dispatch.path("name").asText()).path("branch").asText();
    assertThat(github.git("rev-list --count trunk.." + branch)).isEqualTo("1");
    assertThat(github.git("diff --name-only trunk " + branch)).isEqualTo(file);
    assertThat(github.git("show " + branch + ":" + file)).isEqualTo(text);
    assertThat(github.pulls)
        .filteredOn(pull -> pull.at("/head/ref").asText().equals(branch))
        .hasSize(1);
  }

  private void assertOneReview(JsonNode dispatch) {
    assertDoneInItsOldSession(dispatch);
    assertThat(github.list("/pulls/87/reviews"))
        .map(review -> review.path("commit_id").asText())
        .containsExactly(github.git("rev-parse refs/pull/87/head"));
  }

  private JsonNode resumeSessionOf(String name) {
    state.run("session resume " + released(name).path("session").asText()).exits(0);
    return await()
        .atMost(Machine.TIMEOUT)
        .until(() -> current(name), dispatch -> dispatch.path("state").asText().equals("done"));
  }

  @Test
  void dispatchingAgainFinishesEachFromWhereItStopped() {
    state.assertShownAsReleased(state.run("dispatch list").exits(0), "dispatches");
    state.assertShownAsReleased(state.run("session list").exits(0), "sessions");
    String neverPushed = state.git("rev-parse rally/3-make-three-txt");

    assertOneCommitAndOnePullRequest(
        state.run("dispatch issue 1").exits(0).json(), "one.txt", "begun\nbegun\nfinished");
    assertOneCommitAndOnePullRequest(
        state.run("dispatch issue 2").exits(0).json(), "two.txt", "begun\nfinished");
    assertOneCommitAndOnePullRequest(
        state.run("dispatch issue 3").exits(0).json(), "three.txt", "begun\nfinished");
    assertThat(github.git("rev-parse rally/3-make-three-txt")).isEqualTo(neverPushed);
    assertThat(state.turns()).containsExactly("one executor", "one reviewer");

    // The release starts a new session for a stopped review, and to resume it is as good.
    JsonNode review = state.run("dispatch pr 87").exits(0).json();
    assertThat(review.path("state").asText()).isEqualTo("done");
    assertThat(github.list("/pulls/87/reviews")).hasSize(1);
    assertThat(state.run("dispatch clean").exits(0).json().path("removed")).hasSize(4);
  }

  @Test
  void resumingASessionFinishesItsDispatch() {
    assertOneCommitAndOnePullRequest(
        resumeSessionOf("rally-1"), "one.txt", "begun\nbegun\nfinished");
    assertOneReview(resumeSessionOf("rally-pr-87"));

    assertThat(state.turns()).containsExactly("one executor", "one reviewer", "theirs reviewer");
  }
}
