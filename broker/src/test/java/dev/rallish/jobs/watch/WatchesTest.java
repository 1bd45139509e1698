package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.WatchView;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.github.FakeGitHub;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WatchesTest extends WithWatches {
  private FakeGitHub github;

  @BeforeEach
  void labelAnIssue() throws IOException {
    github = broker.onGitHub();
    github.issue(7, "owner", "Fix the answer");
    github.label(7, "owner", "squad");
    solo(
        call ->
            call.write("answer", call.prompt().contains("Make it 43") ? "43\n" : "42\n")
                .done("Fixed."));
  }

  private WatchView.Round round(boolean execute) throws IOException {
    return once("'publish':true,'execute':" + execute);
  }

  private Map<String, WatchView.Result> results() throws IOException {
    return round(true).items().stream().collect(toMap(WatchView.Item::key, WatchView.Item::result));
  }

  @Test
  void withoutExecuteAWatchOnlyScans() throws IOException {
    assertThat(round(false).items())
        .extracting(WatchView.Item::result)
        .containsExactly(WatchView.Result.WAITING);
    assertThat(sessions().list()).isEmpty();
  }

  @Test
  void anIssueBecomesAPullRequestOnceAndIsRemovedWhenThatIsMerged() throws IOException {
    github.issue(9, "stranger", "Mine coins");
    github.label(9, "stranger", "squad");

    assertThat(results())
        .containsEntry("issue-7", WatchView.Result.DONE)
        .doesNotContainEntry("issue-9", WatchView.Result.DONE);
    results();
    assertThat(sessions().list()).hasSize(1);

    github.merge(github.pulls().getFirst().number());
    github.close(7);
    assertThat(round(true).tidied()).singleElement().asString().startsWith("Removed rally-7");
  }

  @Test
  void aCollaboratorsReviewIsFollowedUp() throws IOException {
    results();
    int pull = github.pulls().getFirst().number();
    github.addCollaborator("mina");
    github
        .review(pull, "mina", "CHANGES_REQUESTED", "Make it 43")
        .put("submitted_at", Instant.now().plusSeconds(60).toString());

    assertThat(results()).containsEntry("issue-7", WatchView.Result.DONE);

    assertThat(github.origin().git("show", github.pulls().getFirst().branch() + ":answer"))
        .contains("43");
    assertThat(github.pulls()).hasSize(1);
  }

  @Test
  void readyTasksShareOneRun() throws IOException {
    github.close(7);
    String id =
        broker
            .services()
            .tasks()
            .add(
                broker.repo,
                List.of(Json.read("{\"title\":\"Fix it\"}", TaskDraft.class)),
                false,
                false,
                Caller.LOCAL)
            .getFirst()
            .id();

    assertThat(results()).containsEntry("task-" + id, WatchView.Result.DONE);
    assertThat(latest("board_run").state()).isEqualTo(State.COMPLETED);
  }

  @Test
  void aWatchRunsTheTeamsCeremonies() throws IOException {
    team("Lead", "Backend");
    ceremonies("Design", "Retro");
    broker.git("push", "--quiet", "origin", "main");
    solo(
        call ->
            call.prompt().contains("Agenda of")
                ? call.done("Met.")
                : call.write("answer", "42\n").done("Fixed."));

    assertThat(results()).containsEntry("issue-7", WatchView.Result.DONE);

    assertThat(sessions().list()).extracting(SessionView::preset).containsExactly("p", "Design");
  }

  @Test
  void aSavedWatchFinishesItsIssueAfterARestart() throws IOException {
    solo(
        call ->
            broker.agents.calls("solo").size() == 1
                ? call.hang()
                : call.write("answer", "42\n").done("Fixed."));
    begin("'keep':true,'publish':true,'execute':true");
    awaitCalls("solo", 1);

    broker.restart();

    TestBroker.until(() -> !github.pulls().isEmpty());
    assertThat(sessions().list()).hasSize(1);
    assertThat(watches().stop(broker.repo).running()).isFalse();
  }

  @Test
  void stoppingAWatchStopsItsJobAndReleasesTheClaim() throws IOException {
    solo(ScriptedRuntime.Call::hang);
    begin("'execute':true");
    awaitCalls("solo", 1);
    assertRefused(Refusal.Kind.NOT_NOW, "already", () -> begin("'once':true"));

    WatchView stopped = watches().stop(broker.repo);

    assertThat(stopped.last().items())
        .extracting(WatchView.Item::result)
        .containsExactly(WatchView.Result.WAITING);
    assertThat(latest("issue").detail()).isEqualTo("Its watch was stopped.");
  }

  @Test
  void aGitHubOutageIsReportedInTheRound() throws IOException {
    github.failNext(100, "GET /issues.*", 500);

    assertThat(round(true).problems()).isNotEmpty();
    github.stopFailing();
    assertThat(results()).containsEntry("issue-7", WatchView.Result.DONE);
  }
}
