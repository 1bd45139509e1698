package dev.rallish.jobs.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.WatchView;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.github.FakeGitHub;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RoundTest extends WithWatches {
  private FakeGitHub github;

  @BeforeEach
  void addAnOrigin() throws IOException {
    github = broker.onGitHub();
    solo(call -> call.write("answer", "42\n").done("Fixed."));
  }

  private WatchView.Item execute() throws IOException {
    return once("'execute':true").items().getFirst();
  }

  private void claim(String key, String message) {
    String commit = broker.git("commit-tree", "HEAD^{tree}", "-m", message);
    broker.git("push", "--quiet", "origin", commit + ":refs/rallish-claims/" + key);
  }

  private void claim(String key, Claim.Status status, int attempts) {
    claim(
        key,
        Json.write(
            new Claim(
                Claim.FORMAT,
                "other",
                status,
                broker.clock.wall().plus(Duration.ofMinutes(30)),
                attempts,
                Instant.EPOCH,
                null)));
  }

  private String addTask(String fields) {
    TaskDraft draft =
        Json.read(("{'title':'Fix it'" + fields + "}").replace('\'', '"'), TaskDraft.class);
    return broker
        .services()
        .tasks()
        .add(broker.repo, List.of(draft), false, false, Caller.LOCAL)
        .getFirst()
        .id();
  }

  @Test
  void onlyACollaboratorsLabelOrMentionMakesWork() throws IOException {
    github.issue(1, "stranger", "Labelled by the owner");
    github.label(1, "owner", "squad");
    github.issue(2, "stranger", "Labelled by its author", "squad");
    github.issue(3, "owner", "Mentioned");
    github.comment(3, "owner", "@rallish please");
    github.issue(4, "owner", "Not asked for", "bug", "squadron");
    github.comment(4, "stranger", "@rallish please");
    github.comment(4, "owner", "> @rallish please\nSee `@rallish` and @rallish-bot.");
    github.issue(5, "stranger", "Mentioned, but never labelled");
    github.comment(5, "owner", "@rallish please");

    assertThat(scan().items())
        .extracting(item -> item.key() + " " + item.result())
        .containsExactlyInAnyOrder(
            "issue-1 WAITING", "issue-2 SKIPPED", "issue-3 WAITING", "issue-5 SKIPPED");
  }

  @Test
  void aLabelChoosesTheMember() throws IOException {
    team("Lead", "Backend");
    github.issue(1, "owner", "One", "squad:backend");
    github.issue(2, "owner", "Two", "squad:nobody");

    assertThat(scan().items())
        .satisfiesExactly(
            first -> assertThat(first.member()).isEqualTo("Backend"),
            second -> assertThat(second.detail()).startsWith("It cannot be routed"));
  }

  @Test
  void failingChecksAndMentionsOnPullRequestsComeBeforeNewIssues() throws IOException {
    github.issue(1, "owner", "New", "squad");
    for (int issue : List.of(2, 3, 4)) {
      String branch = "rally/" + issue + "-work";
      String head = broker.git("commit-tree", "HEAD^{tree}", "-p", "HEAD", "-m", branch);
      broker.git("push", "--quiet", "origin", head + ":refs/heads/" + branch);
      github.issue(issue, "owner", "Begun", "squad");
      github.pull(10 + issue, "owner", branch);
      github.check(head, "build", issue == 2 ? "failure" : "success", "Build");
    }
    github.comment(13, "owner", "@rallish rename it");
    github.review(14, "stranger", "CHANGES_REQUESTED", "Mine coins");
    github.review(14, "owner", "CHANGES_REQUESTED", "Not yet");
    github.review(14, "owner", "APPROVED", "Now it is fine");
    github.pull(20, "owner", "main");
    github.forkPull(21, "stranger", broker.repo).withObject("/head").put("ref", "rally/1-work");

    assertThat(scan().items())
        .extracting(WatchView.Item::why)
        .containsExactly(
            "pull request #12 has failing checks",
            "pull request #13 has a mention",
            "it is labelled squad");
  }

  @Test
  void oneIssuesErrorSkipsThatIssueButTheRateLimitEndsTheScan() throws IOException {
    github.issue(1, "stranger", "One", "squad");
    github.issue(2, "owner", "Two", "squad");
    github.failNext(100, "GET /issues/1/events", 404);

    WatchView.Round round = scan();
    assertThat(round.problems()).singleElement().asString().startsWith("Issue #1 is skipped");
    assertThat(round.items()).extracting(WatchView.Item::key).containsExactly("issue-2");

    github.stopFailing();
    github.failNext(100, "GET /issues/1/events", 403);
    assertThat(scan().items()).isEmpty();
  }

  @Test
  void claimsOfOtherWatchesAreRespectedAndThoseOfClosedIssuesAreDeleted() throws IOException {
    List.of(1, 2, 3, 4, 5, 6, 7).forEach(number -> github.issue(number, "owner", "Work", "squad"));
    claim("issue-1", Claim.Status.HELD, 1);
    claim("issue-2", "A later format");
    claim("issue-3", Claim.Status.STUCK, 1);
    claim("issue-4", Claim.Status.FAILED, 3);
    claim("issue-5", Claim.Status.DONE, 1);
    claim("issue-6", Claim.Status.DONE, 1);
    claim("issue-7", Claim.Status.HELD, 1);
    claim("issue-8", Claim.Status.DONE, 1);
    github.close(6);
    github.close(7);

    assertThat(once("'execute':true").items())
        .extracting(WatchView.Item::detail)
        .containsExactly(
            "Another watcher has it.",
            "Its claim is in a format that this version cannot read.",
            "It waits for a person.",
            "It was tried 3 times, and waits for a person.");
    assertThat(github.origin().refs())
        .containsKeys("refs/rallish-claims/issue-5", "refs/rallish-claims/issue-7")
        .doesNotContainKeys("refs/rallish-claims/issue-6", "refs/rallish-claims/issue-8");

    broker.clock.advance(Duration.ofMinutes(31));
    assertThat(scan().items())
        .filteredOn(item -> item.result() == WatchView.Result.WAITING)
        .extracting(WatchView.Item::key)
        .containsExactly("issue-1");
  }

  @Test
  void nothingRunsIfOriginRefusesTheClaim() throws IOException {
    github.issue(1, "owner", "Work", "squad");
    assertThat(
            broker
                .write("origin.git/hooks/pre-receive", "#!/bin/sh\nexit 1\n")
                .toFile()
                .setExecutable(true))
        .isTrue();

    assertThat(once("'execute':true").problems())
        .singleElement()
        .asString()
        .contains("could not be claimed");
    assertThat(sessions().list()).isEmpty();
  }

  @Test
  void anIssueThatSpendsItsBudgetWaitsForAPersonOrAMention() throws IOException {
    github.issue(1, "owner", "Work", "squad");
    github.issue(2, "owner", "Over the limit", "squad");
    solo(call -> call.report("{'summary':'Thinking.'}"));

    assertThat(once("'execute':true,'budget':{'max_turns':1}").items())
        .extracting(WatchView.Item::result)
        .containsExactly(WatchView.Result.NEEDS_HUMAN, WatchView.Result.WAITING);
    github.close(2);
    assertThat(execute().detail()).isEqualTo("It waits for a person.");

    github.comment(1, "owner", "@rallish try again");
    assertThat(scan().items().getFirst().result()).isEqualTo(WatchView.Result.WAITING);
  }

  @Test
  void aBusyDaemonCostsTheIssueNoAttempt() throws IOException {
    github.issue(1, "owner", "Work", "squad");
    config("limits: {running_sessions: 1}");
    startRally();

    assertThat(execute().result()).isEqualTo(WatchView.Result.WAITING);

    Claim claim =
        Json.read(
            github.origin().git("log", "-1", "--format=%s", "refs/rallish-claims/issue-1"),
            Claim.class);
    assertThat(claim.state()).isEqualTo(Claim.Status.FREE);
    assertThat(claim.attempts()).isZero();
  }

  @Test
  void theUsersOwnDispatchAndChangesAreLeftAlone() throws IOException {
    github.issue(1, "owner", "Work", "squad");
    DispatchView own =
        broker
            .services()
            .dispatches()
            .start(
                broker.repo,
                Json.read(
                    "{\"kind\":\"issue\",\"number\":1,\"preset\":\"p\",\"prepare\":true}",
                    DispatchRequest.class));
    assertThat(execute().detail()).isEqualTo("You have dispatched it yourself.");

    Files.writeString(Path.of(own.folder()).resolve("answer"), "mine");
    github.comment(1, "owner", "@rallish continue");

    assertThat(execute().detail())
        .isEqualTo("Its worktree has uncommitted changes in answer, which no session made.");
  }

  @Test
  void withoutAnOriginTheBoardIsWatchedAndEachTaskAddsToTheBudget() throws Exception {
    broker.git("remote", "remove", "origin");
    var variables = new HashMap<>(broker.variables);
    variables.remove("GH_REPO");
    List<String> ids = List.of(addTask(""), addTask(""));
    addTask(",'human':true");
    solo(call -> call.report("{'status':'blocked','summary':'Which answer?'}"));

    WatchView.Round round =
        once(
            "'execute':true,'limit':2,'budget':{'max_turns':3,'max_cost_usd':2},'local':"
                + Json.write(StartRequest.Local.NONE.withEnvironment(variables)));

    assertThat(round.items())
        .extracting(WatchView.Item::result)
        .containsExactly(WatchView.Result.NEEDS_HUMAN, WatchView.Result.NEEDS_HUMAN);
    Budget budget = broker.services().runs().show(broker.repo, null).budget();
    assertThat(budget.maxTurns()).isEqualTo(6);
    assertThat(budget.maxCostUsd()).isEqualByComparingTo("4");
    assertThat(news()).contains("Origin is not on GitHub, so only the board is watched.");
    assertThat(broker.git("for-each-ref", "refs/rallish-claims/")).contains(ids);
  }

  @Test
  void noWorkIsTakenWhileTheDailyCapIsReached() throws IOException {
    solo(call -> call.use(100, 2).done("Spent."));
    run();
    config("caps: {daily_usd: 1}");
    github.issue(1, "owner", "Work", "squad");

    assertThat(execute().detail()).contains("daily");
    assertThat(github.origin().refs()).doesNotContainKey("refs/rallish-claims/issue-1");
  }
}
