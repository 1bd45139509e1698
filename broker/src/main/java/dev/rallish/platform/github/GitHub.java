package dev.rallish.platform.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One repository on GitHub. It caches who the collaborators are, so each job creates a new
 * instance.
 */
public final class GitHub {
  private static final Set<String> FAILED = Set.of("failure", "timed_out", "error");

  private final RepositoryApi api;
  private final RepositorySlug slug;
  private final Map<String, Boolean> collaborators = new ConcurrentHashMap<>();

  /** Reaches GitHub through the {@code gh} of this environment. */
  public GitHub(Launcher launcher, Map<String, String> environment, RepositorySlug slug) {
    this(GhCli.connect(launcher, environment, slug), slug);
  }

  public GitHub(GitHubApi api, RepositorySlug slug) {
    this.api = new RepositoryApi(api, slug);
    this.slug = slug;
  }

  public RepositorySlug slug() {
    return slug;
  }

  public String defaultBranch() {
    return api.get("").path("default_branch").asText("main");
  }

  public Issue issue(int number) {
    return Issue.of(getByNumber("issue", "/issues/", number));
  }

  public GitHubPullRequest pull(int number) {
    return GitHubPullRequest.of(getByNumber("pull request", "/pulls/", number));
  }

  private JsonNode getByNumber(String what, String path, int number) {
    try {
      return api.get(path + number);
    } catch (Refusal e) {
      if (e.kind() != Refusal.Kind.NOT_FOUND) {
        throw e;
      }
      // If the repository itself is missing, this call throws a better error.
      var _ = defaultBranch();
      throw new Refusal(
          e.kind(),
          slug + " has no " + what + " #" + number,
          "See the open ones with: gh " + (what.equals("issue") ? "issue" : "pr") + " list");
    }
  }

  private Stream<JsonNode> all(String path) {
    return api.pages(path).stream().flatMap(JsonNode::valueStream);
  }

  /** Oldest first. */
  public List<Issue> openIssues() {
    return all("/issues?state=open&sort=created&direction=asc")
        .map(Issue::of)
        .filter(issue -> !issue.pull())
        .toList();
  }

  public List<GitHubPullRequest> openPulls() {
    return all("/pulls?state=open").map(GitHubPullRequest::of).toList();
  }

  public Optional<GitHubPullRequest> openPullFrom(String branch) {
    return pullsFrom(branch, "open").findFirst();
  }

  /** The latest pull request from the branch. */
  public Optional<GitHubPullRequest> lastPullFrom(String branch) {
    return pullsFrom(branch, "all").max(Comparator.comparingInt(GitHubPullRequest::number));
  }

  private Stream<GitHubPullRequest> pullsFrom(String branch, String state) {
    return all("/pulls?state=" + state + "&head=" + encoded(slug.owner() + ":" + branch))
        .map(GitHubPullRequest::of)
        .filter(pull -> !pull.fork() && pull.branch().equals(branch));
  }

  public List<Comment> comments(int number) {
    return all("/issues/" + number + "/comments").map(Comment::of).toList();
  }

  /** The comments on all issues and pull requests since this time. */
  public List<Comment> commentsSince(Instant since) {
    return all("/issues/comments?since=" + since.truncatedTo(ChronoUnit.SECONDS))
        .map(Comment::of)
        .toList();
  }

  /** Oldest first, each with its commit and its address. */
  public List<Comment> reviews(int number) {
    return all("/pulls/" + number + "/reviews").map(Comment::of).toList();
  }

  /** The comments on lines of the diff. */
  public List<Comment> reviewComments(int number) {
    return all("/pulls/" + number + "/comments").map(Comment::of).toList();
  }

  /** The user who last added a matching label. */
  public Optional<String> labeller(int number, Predicate<String> label) {
    return all("/issues/" + number + "/events")
        .filter(
            event ->
                event.path("event").asText().equals("labeled")
                    && label.test(event.at("/label/name").asText("")))
        .map(event -> event.at("/actor/login").asText(""))
        .reduce((_, later) -> later);
  }

  /** The name and message of each check or status that fails on the commit. */
  public List<String> failingChecks(String commit) {
    Stream<String> runs =
        api.pages("/commits/" + encoded(commit) + "/check-runs").stream()
            .flatMap(page -> page.path("check_runs").valueStream())
            .filter(run -> FAILED.contains(run.path("conclusion").asText("")))
            .map(
                run ->
                    run.path("name").asText("")
                        + ": "
                        + run.at("/output/title").asText("")
                        + "\n"
                        + run.at("/output/summary").asText(""));
    Stream<String> statuses =
        api.pages("/commits/" + encoded(commit) + "/status").stream()
            .flatMap(page -> page.path("statuses").valueStream())
            .filter(status -> FAILED.contains(status.path("state").asText("")))
            .map(
                status ->
                    status.path("context").asText("")
                        + ": "
                        + status.path("description").asText(""));
    return Stream.concat(runs, statuses).map(String::strip).toList();
  }

  /**
   * Whether the user may push. Read access is not enough, because anybody can read a public
   * repository.
   */
  public boolean isCollaborator(String login) {
    return !login.isEmpty() && collaborators.computeIfAbsent(login, this::mayPush);
  }

  private boolean mayPush(String login) {
    try {
      return api.get("/collaborators/" + encoded(login) + "/permission")
          .path("permission")
          .asText()
          .matches("admin|maintain|write");
    } catch (Refusal e) {
      if (e.kind() != Refusal.Kind.NOT_FOUND) {
        throw e;
      }
      return false;
    }
  }

  public GitHubPullRequest openDraft(String branch, String base, String title, String body) {
    return GitHubPullRequest.of(
        api.post(
            "/pulls",
            Map.of("head", branch, "base", base, "title", title, "body", body, "draft", true)));
  }

  /** Posts a review that neither approves nor blocks, and returns its address. */
  public String review(int number, String commit, String body) {
    return api.post(
            "/pulls/" + number + "/reviews",
            Map.of("commit_id", commit, "event", "COMMENT", "body", body))
        .path("html_url")
        .asText("");
  }

  private static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
