package dev.rallish.platform.github;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.GitHubApi.Response;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitHubTest {
  private final Path folder;
  private final BareOrigin origin;
  private final FakeGitHub fake;
  private final GitHub github;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  GitHubTest(@TempDir Path folder) {
    this.folder = folder;
    origin = new BareOrigin(folder.resolve("web.git"));
    origin.git("init", "-q", "--bare", "--initial-branch=trunk");
    String start = origin.git("commit-tree", "-m", "Start", origin.git("mktree"));
    origin.git("update-ref", "refs/heads/trunk", start);
    fake = new FakeGitHub(origin.folder(), () -> now);
    github = fake.client();
  }

  private String push(String branch, String message) {
    String commit = origin.git("commit-tree", "-p", "trunk", "-m", message, "trunk^{tree}");
    origin.git("update-ref", "refs/heads/" + branch, commit);
    return commit;
  }

  private static Refusal refusalOf(Runnable call) {
    return catchThrowableOfType(Refusal.class, call::run);
  }

  @Test
  void openIssuesComeFromEveryPageWithoutPullRequests() {
    IntStream.rangeClosed(1, 7).forEach(number -> fake.issue(number, "ann", "Fix", "bug"));
    fake.close(2);
    fake.pull(8, "ann", "fix");

    assertThat(github.openIssues()).map(Issue::number).containsExactly(1, 3, 4, 5, 6, 7);
    assertThat(fake.requests()).hasSize(3).last().asString().endsWith("per_page=100&page=3");
    assertThat(github.issue(1).labels()).containsExactly("bug");
    assertThat(github.issue(8).pull()).isTrue();
  }

  @Test
  void aMissingIssueAndAMissingRepositoryGiveDifferentErrors() {
    assertThat(refusalOf(() -> github.issue(9))).hasMessage("acme/web has no issue #9");
    assertThat(refusalOf(() -> github.pull(9))).hasMessage("acme/web has no pull request #9");

    fake.failNext(2, ".*", 404);
    assertThat(refusalOf(() -> github.issue(9))).hasMessageContaining("has no acme/web");
  }

  @Test
  void aPullRequestFollowsItsBranchUntilItIsMerged() {
    push("rally/1-a+b", "First");
    GitHubPullRequest opened =
        github.openDraft("rally/1-a+b", github.defaultBranch(), "Fix", "Closes #1");
    String second = push("rally/1-a+b", "Second");

    assertThat(github.openPullFrom("rally/1-a+b").map(GitHubPullRequest::head)).contains(second);
    assertThat(origin.refs()).containsEntry("refs/pull/" + opened.number() + "/head", second);

    fake.merge(opened.number());

    assertThat(github.openPulls()).isEmpty();
    assertThat(github.lastPullFrom("rally/1-a+b").map(GitHubPullRequest::merged)).contains(true);
    assertThat(origin.git("rev-parse", "trunk^2")).isEqualTo(second);
  }

  @Test
  void aForksBranchOfTheSameNameIsNotOurs() {
    Path fork = folder.resolve("fork.git");
    FakeGitHub.cloneOf(origin.folder(), fork);
    fake.forkPull(5, "stranger", fork);

    assertThat(github.pull(5).fork()).isTrue();
    assertThat(github.pull(5).head()).isEqualTo(origin.git("rev-parse", "refs/pull/5/head"));
    assertThat(github.lastPullFrom("theirs")).isEmpty();
  }

  @Test
  void aPullRequestWhoseResponseWasLostIsFoundAndCannotBeOpenedTwice() {
    push("fix", "Fix");
    fake.loseNextResponses(1, "POST /pulls");
    Runnable open = () -> github.openDraft("fix", "trunk", "Fix", "");

    assertThat(refusalOf(open).kind()).isEqualTo(Refusal.Kind.FAILED);

    assertThat(github.openPullFrom("fix")).isPresent();
    assertThat(refusalOf(open)).hasMessageContainingAll("422", "already exists");
    assertThat(fake.pulls()).hasSize(1);
  }

  @Test
  void aPostedReviewIsListedWithItsCommitAndAddress() {
    String commit = push("fix", "Fix");
    fake.pull(3, "ann", "fix");
    fake.lineComment(3, "bob", "a.txt", 7, "Why?");

    String url = github.review(3, commit, "Looks good");

    assertThat(github.reviews(3))
        .extracting(Comment::author, Comment::text, Comment::commit, Comment::url)
        .containsExactly(tuple(FakeGitHub.USER, "Looks good", commit, url));
    assertThat(url).isNotEmpty();
    assertThat(github.reviewComments(3)).map(Comment::text).containsExactly("a.txt:7: Why?");
  }

  @Test
  void newCommentsNameTheirIssue() {
    fake.comment(1, "ann", "Old");
    now = now.plusSeconds(60);
    fake.comment(2, "bob", "New");

    assertThat(github.commentsSince(now.plusMillis(500)))
        .extracting(Comment::on, Comment::text)
        .containsExactly(tuple(2, "New"));
    assertThat(github.comments(1)).map(Comment::author).containsExactly("ann");
  }

  @Test
  void theLabellerIsWhoeverLastPutAMatchingLabelOn() {
    fake.issue(1, "ann", "Fix", "go");
    fake.label(1, "bob", "go");
    fake.label(1, "eve", "bug");

    assertThat(github.labeller(1, "go"::equals)).contains("bob");
    assertThat(github.labeller(1, "stop"::equals)).isEmpty();
  }

  @Test
  void failingChecksIncludeRunsAndStatuses() {
    fake.check("abc", "build", "failure", "It does not compile");
    fake.check("abc", "lint", "success", "Clean");
    fake.status("abc", "deploy", "error", "No disk");
    fake.status("abc", "docs", "pending", "Waiting");

    assertThat(github.failingChecks("abc"))
        .containsExactly("build: It does not compile", "deploy: No disk");
  }

  @Test
  void aCollaboratorMayPushAndIsLookedUpOnce() {
    fake.addCollaborator("ann");
    fake.failNext(1, "GET /collaborators/ghost/permission", 404);

    assertThat(github.isCollaborator("ann")).isTrue();
    assertThat(github.isCollaborator("ann")).isTrue();
    assertThat(github.isCollaborator("reader")).isFalse();
    assertThat(github.isCollaborator("ghost")).isFalse();
    assertThat(github.isCollaborator("")).isFalse();
    assertThat(fake.requests()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({"401,UNAUTHORIZED", "403,BUSY", "429,BUSY", "410,NOT_FOUND", "500,FAILED"})
  void eachErrorStatusHasItsKindOfRefusal(int status, Refusal.Kind kind) {
    fake.failNext(1, "GET /pulls", status);

    assertThat(refusalOf(github::openPulls).kind()).isEqualTo(kind);
    assertThat(github.openPulls()).isEmpty();
  }

  @Test
  void endlessPagesStopAndNeverLeaveTheRepository() {
    var paths = new ArrayList<String>();
    String link =
        "<http://other.localhost/x?page=1>; rel=\"prev\", <http://other.localhost/x?after=a>; rel=\"next\"";
    GitHubApi endless =
        request -> {
          paths.add(request.path());
          return new Response(200, Map.of("Link", link), "[]");
        };

    assertThat(refusalOf(new GitHub(endless, FakeGitHub.SLUG)::openPulls))
        .hasMessageContaining("pages");
    assertThat(paths).hasSize(RepositoryApi.MAX_PAGES).endsWith("repos/acme/web/pulls?after=a");
  }

  @Test
  void pagesThatAreTooLargeTogetherAreRefused() {
    var page =
        new Response(200, Map.of("Link", "</x?page=2>; rel=\"next\""), " ".repeat(1 << 20) + "[]");

    assertThat(refusalOf(new GitHub(_ -> page, FakeGitHub.SLUG)::openPulls))
        .hasMessageContaining("32 MB");
  }

  @Test
  void aBodyThatIsNotJsonIsRefused() {
    var proxied = new GitHub(_ -> new Response(200, Map.of(), "<html>"), FakeGitHub.SLUG);

    assertThat(refusalOf(proxied::defaultBranch)).hasMessageContaining("not JSON");
  }
}
