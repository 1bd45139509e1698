package dev.rallish.jobs.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.platform.github.FakeGitHub;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DispatchesTest extends WithJobs {
  private FakeGitHub github;

  @BeforeEach
  void openAnIssue() throws IOException {
    github = broker.onGitHub();
    github.issue(7, "owner", "Fix the answer");
    agent(call -> call.write("answer", "42\n").done("Fixed."));
  }

  private void agent(ScriptedRuntime.Script script) throws IOException {
    broker.preset(
        "exit_when: [tests_pass, agent_done]\nroles: [%s]".formatted(broker.role("solo", script)));
  }

  private Dispatches dispatches() {
    return broker.services().dispatches();
  }

  /** A request for issue 7 with the preset "p", and these fields in single-quoted JSON. */
  private DispatchView start(String fields) throws IOException {
    JsonNode usual =
        Json.read("{\"kind\":\"issue\",\"number\":7,\"preset\":\"p\"}", JsonNode.class);
    return dispatches()
        .start(
            broker.repo,
            Json.MAPPER.convertValue(
                Json.merged(
                    usual, Json.read("{" + fields.replace('\'', '"') + "}", JsonNode.class)),
                DispatchRequest.class));
  }

  private DispatchView dispatch(String fields) throws IOException {
    return dispatches().show(broker.repo, start(fields).name(), true);
  }

  private void openPullRequest() throws IOException {
    broker.git("switch", "--quiet", "-c", "feature");
    broker.write("app/answer", "42\n");
    broker.commit("Fix it");
    broker.git("push", "--quiet", "origin", "feature");
    github.pull(8, "owner", "feature");
    agent(call -> call.report("{'verdict':'approve','summary':'It is fine.'}"));
  }

  @Test
  void noCrashMakesASecondCommitOrPullRequest() throws IOException {
    DispatchView done = dispatch("'publish':true");

    afterACrashAtEachEvent(
        latest("issue").id(),
        job -> {
          assertThat(job.state()).isEqualTo(State.COMPLETED);
          assertThat(github.pulls()).hasSize(1);
          assertThat(broker.git("rev-list", "--count", "main.." + done.branch())).isEqualTo("1");
          assertThat(dispatches().show(broker.repo, done.name(), false).published())
              .isEqualTo(github.pulls().getFirst().url());
          assertThat(broker.agents.calls("solo")).hasSize(1);
        });
  }

  @Test
  void noCrashPostsAReviewTwice() throws IOException {
    openPullRequest();

    assertThat(
            dispatch("'kind':'pr','number':8,'publish':true,'local':{'test':'sh test.sh'}")
                .review())
        .contains("It is fine.");

    assertThat(broker.agents.calls("solo").getFirst().prompt())
        .contains("`sh test.sh`, and it passes", "+42");
    afterACrashAtEachEvent(
        latest("pull_request").id(), _ -> assertThat(github.reviews(8)).hasSize(1));
  }

  @Test
  void theRecordIsSavedBeforeTheSessionStarts() throws IOException {
    var seen = new CompletableFuture<String>();
    sessions()
        .scheduleCeremoniesWith(
            (session, _) -> {
              seen.complete(
                  new DispatchStore(broker.home)
                      .find(broker.repo, "rally-7")
                      .map(DispatchRecord::session)
                      .filter(session::equals)
                      .orElse("no record"));
              return Optional.empty();
            });
    team("Backend");
    broker.git("push", "--quiet", "origin", "main");

    assertThat(dispatch("'local':{'team':{'use':'route'}}").session()).isEqualTo(seen.join());
  }

  @Test
  void aShutdownWaitsForThePushAndThePullRequest() throws IOException {
    Path pushing = broker.root.resolve("pushing");
    Path stopping = broker.root.resolve("stopping");
    broker
        .write(
            "origin.git/hooks/pre-receive",
            "#!/bin/sh\ntouch %s\nuntil [ -e %s ]; do sleep 0.02; done\n"
                .formatted(pushing, stopping))
        .toFile()
        .setExecutable(true);
    start("'publish':true");
    TestBroker.until(() -> Files.exists(pushing));
    jobs().close();
    Files.createFile(stopping);

    broker.close();

    assertThat(github.pulls()).hasSize(1);
  }

  @Test
  void theSameRequestUsesItsResultAgain() throws IOException {
    String session = dispatch("'local':{'test':'true'}").session();

    assertThat(start("'local':{'test':'true'}").notices())
        .singleElement()
        .asString()
        .contains("is there already");
    assertThat(dispatch("'publish':true").session()).isEqualTo(session);
    assertThat(dispatch("'publish':false").published()).isNotNull();
    assertThat(broker.agents.calls("solo")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherTestCommandIsUsed(boolean firstCompleted) throws IOException {
    String first =
        dispatch("'budget':{'max_turns':1},'local':{'test':'%s'}".formatted(firstCompleted))
            .session();

    DispatchView again = dispatch("'budget':{'max_turns':2},'local':{'test':'sh test.sh'}");

    assertThat(again.session()).isNotEqualTo(first);
    assertThat(sessions().find(again.session()).view().tests())
        .isEqualTo(new SessionView.Tests("sh test.sh", true));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'roles':[{'id':'solo','runtime':'scripted','model':'other'}]",
        "'env':['EXTRA']",
        "'team':{'use':'route'}"
      })
  void anyOtherChangedOptionStartsANewSession(String choice) throws IOException {
    team("Backend");
    broker.git("push", "--quiet", "origin", "main");
    broker.role("other", call -> call.done("Looked."));
    String first = dispatch("").session();

    String second = dispatch("'local':{" + choice + "}").session();

    assertThat(second).isNotEqualTo(first);
    assertThat(dispatch("'local':{" + choice + "}").session()).isEqualTo(second);
  }

  @Test
  void aReviewIsMadeAgainOnlyWithAnotherTestCommand() throws IOException {
    openPullRequest();
    String first = dispatch("'kind':'pr','number':8,'local':{'test':'true'}").session();

    assertThat(dispatch("'kind':'pr','number':8").session()).isEqualTo(first);
    assertThat(dispatch("'kind':'pr','number':8,'local':{'test':'true'}").session())
        .isEqualTo(first);
    assertThat(start("'kind':'pr','number':8,'local':{'test':'false'}").notices())
        .containsExactly("rallish ran `false`, and it FAILS.");
  }

  @Test
  void aForksTestsAreNotRun() throws IOException {
    openPullRequest();
    github.forkPull(9, "stranger", broker.repo);

    DispatchView view =
        start("'kind':'pr','number':9,'local':{'test':'touch %s/ran'}".formatted(broker.root));

    assertThat(view.notices()).singleElement().asString().contains("comes from a fork");
    assertThat(broker.root.resolve("ran")).doesNotExist();
  }

  @Test
  void whoeverResumesItsSessionFinishesIt() throws IOException {
    agent(
        call ->
            call.turn().number() == 1
                ? call.report("{'summary':'Thinking.'}")
                : call.write("answer", "42\n").done("Fixed."));
    DispatchView stopped = dispatch("'publish':true,'budget':{'max_turns':1}");
    assertRefused(Refusal.Kind.BUDGET_SPENT, "", () -> start(""));
    assertThat(dispatches().show(broker.repo, stopped.name(), true).state())
        .isEqualTo(DispatchView.Stage.STOPPED);

    resume(sessions().find(stopped.session()), turns(2));

    assertThat(dispatches().show(broker.repo, stopped.name(), true).published()).isNotNull();
  }

  @Test
  void aStartThatFailsLeavesNoWorktreeBranchOrRecord() throws IOException {
    config("limits: {running_sessions: 1}");
    startRally();

    assertRefused(Refusal.Kind.BUSY, "limit", () -> start(""));

    assertThat(dispatches().list(broker.repo)).isEmpty();
    assertThat(broker.git("branch", "--list", "rally/*")).isEmpty();
    assertThat(broker.home.jobs()).isEmptyDirectory();
  }

  @Test
  void aRefusedPullRequestStopsItAndTheNextTryOnlyPublishes() throws IOException {
    github.failNext(1, "POST /pulls", 500);

    assertThat(dispatch("'publish':true").fault()).isNotNull();
    assertThat(dispatch("").state()).isEqualTo(DispatchView.Stage.DONE);

    assertThat(github.pulls()).hasSize(1);
    assertThat(broker.agents.calls("solo")).hasSize(1);
  }

  @Test
  void aRunningDispatchIsNeitherRestartedNorCleaned() throws IOException {
    agent(ScriptedRuntime.Call::hang);
    String session = start("").session();

    assertThat(start("").session()).isEqualTo(session);
    assertThat(dispatches().clean(broker.repo, new CleanRequest(null, true, true)).removed())
        .isEmpty();
  }

  @Test
  void cleaningKeepsUnpushedWorkAndWhatIsOnlyPrepared() throws IOException {
    github.issue(9, "owner", "Another");
    assertThat(dispatch("'number':9,'prepare':true").state())
        .isEqualTo(DispatchView.Stage.PREPARED);
    dispatch("");

    assertThat(dispatches().clean(broker.repo, new CleanRequest(null, false, false)).kept())
        .hasSize(2);
    assertThat(dispatches().clean(broker.repo, new CleanRequest(null, true, true)).removed())
        .containsExactlyInAnyOrder("rally-7", "rally-9");
    assertThat(dispatches().all())
        .extracting(DispatchView::state)
        .containsOnly(DispatchView.Stage.CLEANED);
  }

  @Test
  void aClosedItemOrTheWrongKindIsRefusedWithAHint() throws IOException {
    openPullRequest();
    github.close(7);

    assertRefused(Refusal.Kind.INVALID, "is closed", () -> start(""));
    assertRefused(Refusal.Kind.INVALID, "is a pull request", () -> start("'number':8"));
    github.merge(8);
    assertRefused(Refusal.Kind.INVALID, "is merged", () -> start("'kind':'pr','number':8"));
    assertRefused(Refusal.Kind.INVALID, "a number from 1", () -> start("'number':0"));
  }

  @Test
  void anIssueWhosePullRequestHasEndedNeedsANote() throws IOException {
    broker.git("push", "--quiet", "origin", "main:refs/heads/rally/7-old-title");
    github.pull(8, "owner", "rally/7-old-title");
    github.close(8);

    assertRefused(Refusal.Kind.INVALID, "#8, is closed", () -> start(""));
    assertRefused(Refusal.Kind.INVALID, "#8 is closed", () -> start("'kind':'pr','number':8"));

    assertThat(dispatch("'feedback':'Keep it small'").branch()).isEqualTo("rally/7-old-title");
    assertThat(broker.agents.calls("solo").getFirst().prompt()).contains("Keep it small");
  }

  @Test
  void ofSeveralBranchesTheOneWithAnOpenPullRequestIsUsed() throws IOException {
    broker.git(
        "push", "--quiet", "origin", "main:refs/heads/rally/7-a", "main:refs/heads/rally/7-b");
    github.pull(8, "owner", "rally/7-b");

    assertThat(dispatch("'prepare':true").branch()).isEqualTo("rally/7-b");
  }

  @Test
  void aTitleWithoutLatinLettersGetsAPlainBranchName() throws IOException {
    github.issue(9, "owner", "정답 고치기");

    DispatchView view = start("'number':9,'prepare':true");

    assertThat(view.branch()).isEqualTo("rally/9-issue");
    assertThat(view.notices()).anyMatch(notice -> notice.contains("no Latin letters"));
  }

  @Test
  void aWorktreeWithoutARecordIsListedAndCanBeCleanedByName() throws IOException {
    Path folder = Path.of(dispatch("'prepare':true").folder());
    broker.git(
        "worktree",
        "add",
        "--quiet",
        "-b",
        "rally/9-lost",
        folder.resolveSibling("rally-9").toString());
    assertThat(dispatches().list(broker.repo))
        .extracting(DispatchView::name)
        .containsExactlyInAnyOrder("rally-7", "rally-9");

    assertThat(dispatches().clean(broker.repo, new CleanRequest("rally-9", false, false)).removed())
        .containsExactly("rally-9");

    assertThat(broker.git("branch", "--list", "rally/9-*")).isEmpty();
    assertThat(folder).exists();
    assertRefused(
        Refusal.Kind.NOT_FOUND,
        "no dispatch",
        () -> dispatches().show(broker.repo, "rally-9", false));
  }

  @Test
  void editsAfterASessionAreTheUsersChanges() throws IOException {
    Path folder = Path.of(dispatch("").folder());
    RepositoryContext repository = dispatches().repository(broker.repo, null);
    assertThat(dispatches().userChanges(repository, 7)).isEmpty();

    Files.writeString(folder.resolve("notes"), "mine");

    assertThat(dispatches().userChanges(repository, 7)).contains("uncommitted changes in notes");
  }

  @Test
  void aReviewerIsToldThatALongDiffIsCut() throws IOException {
    broker.write("app/long", "A line of text.\n".repeat(20_000));
    openPullRequest();
    agent(call -> call.answer("The long file has no purpose."));

    DispatchView view =
        dispatch("'kind':'pr','number':8,'feedback':'Check the size','budget':{'max_turns':1}");

    assertThat(view.published()).isNull();
    assertThat(broker.agents.calls("solo").getFirst().prompt())
        .contains("The diff is cut here", "Check the size");
  }

  @Test
  void aReviewersCommandMayNotBeAFileOfTheFork() throws IOException {
    github.forkPull(9, "stranger", broker.repo);
    broker.preset("roles: [{id: solo, runtime: command, command: [sh, test.sh]}]");

    assertRefused(
        Refusal.Kind.FORBIDDEN, "the fork's own test.sh", () -> start("'kind':'pr','number':9"));
  }

  @Test
  void aPullRequestSaysWhoApprovedItAndThatNothingWasTested() throws IOException {
    broker.preset(
        "exit_when: [reviewer_approved]\nroles: [%s, %s]"
            .formatted(
                broker.role(
                    "solo",
                    call -> call.use(100, 0.5).write("answer", "42\n").done("Fixes #3 too.")),
                broker.role(
                    "reviewer",
                    call ->
                        call.use(100, 0.5)
                            .report("{'verdict':'approve','summary':'It is right.'}"))));

    DispatchView view = dispatch("'publish':true,'local':{'test':''}");

    assertThat(github.pulls().getFirst().body())
        .contains("Approved by an agent", "It is right.", "nothing is verified", "$1.00");
    assertThat(broker.git("log", "-1", "--format=%B", view.branch())).contains("Fixes - #3 too.");
  }
}
