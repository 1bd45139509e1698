package dev.rallish.engine.service;

import static dev.rallish.contract.Refusal.Kind.BUSY;
import static dev.rallish.contract.Refusal.Kind.FORBIDDEN;
import static dev.rallish.contract.Refusal.Kind.INVALID;
import static dev.rallish.contract.Refusal.Kind.TOO_LARGE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.PresetView;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.daemon.ScriptedRuntime.Call;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RequestsTest extends WithBroker {
  private static final StartRequest.Local LOCAL = StartRequest.Local.NONE;

  @BeforeEach
  void writeAPreset() throws IOException {
    solo(call -> call.done("Done."), "budget: {max_turns: 7, max_tokens: 500}");
  }

  private SessionSettings settings(StartRequest.Builder request, Caller caller) {
    return sessions().dryRun(request.build(), caller);
  }

  private void assertInvalid(String words, StartRequest.Builder request) {
    assertRefused(INVALID, words, () -> broker.start(request));
  }

  private static StartRequest.Builder rally(String... names) {
    return StartRequest.builder().participants(List.of(names));
  }

  @Test
  void aRequestThatMakesNoSenseStartsNothing() {
    assertInvalid("either a preset or participants", request().preset(null));
    assertInvalid("either a preset or participants", request().participants(List.of("a", "b")));
    assertInvalid("the task is empty", request().task(" "));
    assertInvalid("cannot go first", request().first("sol"));
    assertInvalid("is not a folder", request().repo("relative"));
    assertInvalid("is not a folder", request().repo(broker.repo.resolve("answer").toString()));
    assertInvalid("needs a git repository", request().worktree(true));
    assertInvalid("different names", rally("a"));
    assertInvalid("different names", rally("a", "a"));
    assertInvalid("not a valid participant name", rally("a", "b c"));
    assertRefused(
        TOO_LARGE,
        "the task",
        () -> broker.start(request().task("x".repeat(TextLimits.MAX_TASK_CHARS + 1))));

    assertThat(broker.home.sessions()).isEmptyDirectory();
  }

  @Test
  void aBudgetComesFromTheRequestThenThePresetThenTheConfig() throws IOException {
    config("budget: {max_turns: 1, max_tokens: 1, max_cost_usd: 3}");

    assertThat(settings(request().budget(turns(9)), Caller.LOCAL).budget())
        .extracting(Budget::maxTurns, Budget::maxTokens, Budget::maxCostUsd)
        .containsExactly(9L, 500L, new BigDecimal("3"));
  }

  @Test
  void theTestCommandIsTheRequestsOrThePresetsOrAGuess() throws IOException {
    broker.preset(
        "exit_when: [tests_pass, reviewer_approved]\nroles: [%s]"
            .formatted(broker.role("solo", Call::hang)));
    var environment = new Environment(broker.variables);

    assertThat(
            settings(request().local(LOCAL.withTest("make it")), Caller.LOCAL)
                .testCommand(plain, environment))
        .contains("make it");
    assertThat(settings(request().local(LOCAL.withTest(" ")), Caller.LOCAL).guessTests()).isFalse();
    assertThat(settings(request(), Caller.LOCAL).guessTests()).isTrue();
    assertThat(String.join("\n", start().view().notices()))
        .contains("No test command was found", "needs a second role", "no checkpoints");
  }

  @Test
  void onlyTheOwnerOnTheSocketNamesCommandsAndEnvironments() throws IOException {
    config("allowed_repos: [%s]".formatted(plain));
    for (Caller caller : List.of(Caller.REMOTE, Caller.DASHBOARD)) {
      assertRefused(
          FORBIDDEN, "Unix socket", () -> settings(request().local(LOCAL.withTest("x")), caller));
      assertRefused(
          FORBIDDEN,
          "Unix socket",
          () -> sessions().resume("x", new ResumeRequest(null, null, Map.of()), caller));
      assertRefused(
          FORBIDDEN,
          "Unix socket",
          () ->
              settings(
                  request().local(broker.fromClient().with(Teamwork.of(Teamwork.Use.ROUTE))),
                  caller));
      assertThat(settings(request(), caller).preset()).isEqualTo("p");
    }
    assertRefused(
        FORBIDDEN,
        "a fork",
        () -> sessions().fork("x", new ForkRequest(0, null, null, null), Caller.REMOTE));
  }

  @Test
  void aRemoteCallerCannotTellAClosedFolderFromAMissingOne() throws IOException {
    String missing = plain.resolve("missing").toString();
    assertRefused(FORBIDDEN, "is not open", () -> sessions().repo(plain.toString(), Caller.REMOTE));
    assertRefused(FORBIDDEN, "is not open", () -> sessions().repo(missing, Caller.REMOTE));
    assertRefused(INVALID, "is not a folder", () -> sessions().repo(missing, Caller.DASHBOARD));

    config("allowed_repos: [%s]".formatted(plain));
    Path link = Files.createSymbolicLink(broker.root.resolve("link"), plain);
    assertThat(sessions().repo(link.toString(), Caller.REMOTE)).isEqualTo(plain);
    assertRefused(FORBIDDEN, "is not open", () -> sessions().repo(plain + "/..", Caller.REMOTE));
  }

  @Test
  void theDashboardMayNameAFolderThatHasHadASession() throws IOException {
    assertRefused(
        FORBIDDEN, "is not open", () -> sessions().repo(plain.toString(), Caller.DASHBOARD));
    run();

    assertThat(sessions().repo(plain.toString(), Caller.DASHBOARD)).isEqualTo(plain);
    assertThat(sessions().repo(plain.toString(), Caller.LOCAL)).isEqualTo(plain);
    assertRefused(FORBIDDEN, "is not open", () -> sessions().repo(plain.toString(), Caller.REMOTE));
  }

  @Test
  void aPresetThatDoesNotLoadIsNotOffered() throws IOException {
    broker.write("home/presets/broken.yaml", "roles: 3");

    assertThat(sessions().presets(null))
        .extracting(PresetView::name)
        .contains("p", "pair-review")
        .doesNotContain("broken");
  }

  @Test
  void anExternalTaskGetsAPrivateFolderAndNoMoreBudgetThanItsPreset() throws IOException {
    SessionLog log =
        sessions()
            .startExternalTask(
                new ExternalTask(
                    "p",
                    "Read it",
                    null,
                    false,
                    turns(99),
                    Map.of("asker", "x"),
                    "Earlier notes",
                    folder -> assertThat(folder.resolve("input").toFile().mkdir()).isTrue()));

    SessionView session = broker.finish(log);
    assertThat(session.budget().maxTurns()).isEqualTo(7);
    assertThat(session.labels()).containsEntry("asker", "x");
    assertThat(Path.of(session.folder(), "input")).isDirectory().startsWith(log.folder().path());
    assertThat(broker.agents.calls("solo").getFirst().prompt()).contains("Earlier notes");
    assertRefused(
        INVALID,
        "private folder",
        () ->
            sessions().fork(session.id(), new ForkRequest(0, null, null, null), Caller.DASHBOARD));
  }

  @Test
  void anExternalTaskThatCannotStartIsAFailedSessionThatSaysWhy() throws IOException {
    config("a2a: {repo: %s}".formatted(plain));

    SessionLog log = sessions().startExternalTask(externalTask("pair-review", plain));

    assertThat(broker.finish(log).detail()).contains("no coding agent is installed");
    assertRefused(
        FORBIDDEN,
        "is not open",
        () -> sessions().startExternalTask(externalTask("p", broker.repo)));
  }

  private static ExternalTask externalTask(String preset, Path repo) {
    return new ExternalTask(
        preset, "Do it", repo.toString(), false, Budget.NONE, Map.of(), "", _ -> {});
  }

  @Test
  void aWorktreeStartsFromTheLastCommitAndAFailedStartRemovesIt() throws IOException {
    broker.write("app/answer", "uncommitted\n");
    config("limits: {running_sessions: 1}");
    solo(Call::hang);

    SessionView session = broker.start(broker.request().worktree(true)).view();
    assertRefused(BUSY, "its limit", () -> broker.start(broker.request().worktree(true)));

    assertThat(Path.of(session.folder(), "answer")).hasContent("41");
    assertThat(session.notices())
        .anyMatch(text -> text.contains("uncommitted changes are not in it"));
    assertThat(broker.git("worktree", "list").lines()).hasSize(2);
  }
}
