package dev.rallish.platform.github;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The repository acme/web on an in-memory GitHub, with a bare repository on disk as its origin. A
 * page has three entries, whatever size is requested. Thread-safe.
 *
 * <p>Methods that add something return the stored JSON, in which a test may set other fields.
 * Requests are recorded and matched as a method and a path below the repository, such as {@code
 * POST /pulls}.
 */
public final class FakeGitHub implements GitHubApi {
  public static final RepositorySlug SLUG = new RepositorySlug("github.localhost", "acme", "web");

  /** Who is signed in, and at first the only collaborator. */
  public static final String USER = "owner";

  private static final int PAGE_SIZE = 3;
  private static final String ROOT = "repos/" + SLUG;
  private static final String API = "http://api.github.localhost/" + ROOT;
  private static final String WEB = "http://github.localhost/" + SLUG;

  private final BareOrigin origin;
  private final InstantSource clock;
  private final Map<Integer, ObjectNode> issues = new TreeMap<>();
  private final Map<Integer, ObjectNode> pulls = new TreeMap<>();
  private final Map<String, List<ObjectNode>> lists = new HashMap<>();
  private final Set<String> collaborators = new HashSet<>(Set.of(USER));
  private final List<String> requests = new ArrayList<>();
  private final List<Failure> failures = new ArrayList<>();

  private static final class Failure {
    final String pattern;
    final Function<Request, Response> response;
    int remaining;

    Failure(String pattern, int times, Function<Request, Response> response) {
      this.pattern = pattern;
      this.remaining = times;
      this.response = response;
    }
  }

  /** Serves a bare repository that exists, whose HEAD names the default branch. */
  public FakeGitHub(Path bare, InstantSource clock) {
    this.origin = new BareOrigin(bare);
    this.clock = clock;
  }

  /** Makes the bare repository as a clone of the checkout. The caller sets the remote. */
  public static FakeGitHub cloneOf(Path checkout, Path bare) {
    new BareOrigin(bare).git("clone", "-q", "--bare", checkout.toString(), bare.toString());
    return new FakeGitHub(bare, InstantSource.system());
  }

  /** A new client, as each job makes one. */
  public GitHub client() {
    return new GitHub(this, SLUG);
  }

  public BareOrigin origin() {
    return origin;
  }

  public synchronized void addCollaborator(String login) {
    collaborators.add(login);
  }

  /** Opens an issue, with labels that its author put on. */
  public synchronized ObjectNode issue(int number, String author, String title, String... labels) {
    ObjectNode issue = opened(number, author, title).put("html_url", WEB + "/issues/" + number);
    issues.put(number, issue);
    Arrays.stream(labels).forEach(label -> label(number, author, label));
    return issue;
  }

  public synchronized void label(int number, String actor, String label) {
    numbered(number).withArray("/labels").addObject().put("name", label);
    ObjectNode event = add("/issues/" + number + "/events", actor).put("event", "labeled");
    event.putObject("actor").put("login", actor);
    event.putObject("label").put("name", label);
  }

  public synchronized ObjectNode comment(int number, String author, String text) {
    ObjectNode comment =
        add("/issues/" + number + "/comments", author)
            .put("body", text)
            .put("issue_url", API + "/issues/" + number);
    list("/issues/comments").add(comment);
    return comment;
  }

  /** Opens a pull request from a branch of origin into the default branch. */
  public synchronized ObjectNode pull(int number, String author, String branch) {
    return openPull(number, author, SLUG.toString(), branch);
  }

  /** Opens a pull request from a fork. Its head is the HEAD of the given checkout. */
  public synchronized ObjectNode forkPull(int number, String author, Path checkout) {
    origin.git("fetch", "-q", checkout.toString(), "+HEAD:" + headRef(number));
    return openPull(number, author, author + "/" + SLUG.name(), "theirs");
  }

  /** Closes an issue, or a pull request without merging it. */
  public synchronized void close(int number) {
    followBranches();
    numbered(number).put("state", "closed");
  }

  /** Merges a pull request into its base on origin. */
  public synchronized void merge(int number) {
    close(number);
    ObjectNode pull = numbered(number).put("merged_at", clock.instant().toString());
    origin.merge(pull.at("/head/sha").asText(), pull.at("/base/ref").asText());
  }

  /** Reviews the pull request's head. The state is one such as CHANGES_REQUESTED. */
  public synchronized ObjectNode review(int number, String author, String state, String text) {
    followBranches();
    String path = "/pulls/" + number + "/reviews";
    return add(path, author)
        .put("state", state)
        .put("body", text)
        .put("commit_id", numbered(number).at("/head/sha").asText())
        .put("submitted_at", clock.instant().toString())
        .put("html_url", WEB + "/pull/" + number + "#pullrequestreview-" + list(path).size());
  }

  public synchronized ObjectNode lineComment(
      int number, String author, String file, int line, String text) {
    return add("/pulls/" + number + "/comments", author)
        .put("path", file)
        .put("line", line)
        .put("body", text);
  }

  /** Adds a check run with a conclusion such as failure or success. */
  public synchronized void check(String commit, String name, String conclusion, String title) {
    add("/commits/" + commit + "/check-runs", USER)
        .put("name", name)
        .put("conclusion", conclusion)
        .putObject("output")
        .put("title", title);
  }

  /** Adds a commit status with a state such as error or success. */
  public synchronized void status(String commit, String context, String state, String text) {
    add("/commits/" + commit + "/status", USER)
        .put("context", context)
        .put("state", state)
        .put("description", text);
  }

  /** Every pull request, open or not. This call is not recorded as a request. */
  public synchronized List<GitHubPullRequest> pulls() {
    followBranches();
    return pulls.values().stream().map(GitHubPullRequest::of).toList();
  }

  public synchronized List<Comment> reviews(int number) {
    return list("/pulls/" + number + "/reviews").stream().map(Comment::of).toList();
  }

  /** The requests so far, oldest first, each with its query. */
  public synchronized List<String> requests() {
    return List.copyOf(requests);
  }

  /** The next requests that match get this status and change nothing. 403 is the rate limit. */
  public synchronized void failNext(int times, String pattern, int status) {
    failures.add(new Failure(pattern, times, _ -> error(status)));
  }

  /** The next requests that match are carried out, and then the connection breaks. */
  public synchronized void loseNextResponses(int times, String pattern) {
    failures.add(
        new Failure(
            pattern,
            times,
            request -> {
              var _ = serve(request);
              throw Refusal.failed("the connection to GitHub was reset", "Try again.");
            }));
  }

  public synchronized void stopFailing() {
    failures.clear();
  }

  @Override
  public synchronized Response send(Request request) {
    if (!request.path().matches(ROOT + "([/?].*)?")) {
      return error(404);
    }
    String line = request.method() + " " + request.path().substring(ROOT.length());
    requests.add(line);
    for (Failure failure : failures) {
      if (failure.remaining > 0 && line.replaceFirst("\\?.*", "").matches(failure.pattern)) {
        failure.remaining--;
        return failure.response.apply(request);
      }
    }
    return serve(request);
  }

  private Response serve(Request request) {
    URI uri = URI.create(request.path());
    String path = uri.getPath().substring(ROOT.length());
    if (path.startsWith("/pulls")) {
      followBranches();
    }
    return request.body() == null
        ? get(path, Objects.toString(uri.getRawQuery(), ""))
        : post(path, Json.read(request.body(), JsonNode.class));
  }

  private Response get(String path, String query) {
    String[] parts = path.split("/", -1);
    if (path.isEmpty()) {
      return json(200, Map.of("default_branch", origin.defaultBranch()));
    }
    if (path.matches("/collaborators/[^/]+/permission")) {
      return json(200, Map.of("permission", collaborators.contains(parts[2]) ? "write" : "read"));
    }
    if (path.matches("/(issues|pulls)/\\d+")) {
      return entries("/" + parts[1])
          .filter(entry -> entry.path("number").asText().equals(parts[2]))
          .findFirst()
          .map(entry -> json(200, entry))
          .orElseGet(() -> error(404));
    }
    return page(path, query, entries(path).filter(entry -> selected(entry, query)).toList());
  }

  /** GitHub lists pull requests among the issues too. */
  private Stream<ObjectNode> entries(String path) {
    return switch (path) {
      case "/pulls" -> pulls.values().stream();
      case "/issues" ->
          Stream.concat(
              issues.values().stream(),
              pulls.values().stream().map(pull -> pull.deepCopy().put("pull_request", "")));
      default -> list(path).stream();
    };
  }

  private static boolean selected(JsonNode entry, String query) {
    String head =
        entry.at("/head/repo/full_name").asText().replaceFirst("/.*", ":")
            + entry.at("/head/ref").asText();
    Instant created = Instant.parse(entry.path("created_at").asText());
    return parameter(query, "state")
            .allMatch(state -> state.equals("all") || state.equals(entry.path("state").asText()))
        && parameter(query, "head").allMatch(head::equals)
        && parameter(query, "since").map(Instant::parse).noneMatch(created::isBefore);
  }

  private static Stream<String> parameter(String query, String name) {
    return Arrays.stream(query.split("&", -1))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8));
  }

  private static Response page(String path, String query, List<ObjectNode> all) {
    int page = parameter(query, "page").mapToInt(Integer::parseInt).findFirst().orElse(1);
    List<ObjectNode> some = all.stream().skip((page - 1L) * PAGE_SIZE).limit(PAGE_SIZE).toList();
    String next = API + path + "?" + query.replaceFirst("&page=\\d+", "") + "&page=" + (page + 1);
    Object body =
        switch (path.substring(path.lastIndexOf('/'))) {
          case "/check-runs" -> Map.of("check_runs", some);
          case "/status" -> Map.of("statuses", some);
          default -> some;
        };
    return new Response(
        200,
        all.size() > page * PAGE_SIZE ? Map.of("Link", "<" + next + ">; rel=\"next\"") : Map.of(),
        Json.write(body));
  }

  private Response post(String path, JsonNode body) {
    if (path.equals("/pulls")) {
      return postPull(body);
    }
    return pulls.keySet().stream()
        .filter(number -> path.equals("/pulls/" + number + "/reviews"))
        .findFirst()
        .map(
            number ->
                review(number, USER, "COMMENTED", body.path("body").asText())
                    .put("event", body.path("event").asText())
                    .put("commit_id", body.path("commit_id").asText()))
        .map(review -> json(200, review))
        .orElseGet(() -> error(404));
  }

  private Response postPull(JsonNode body) {
    String branch = body.path("head").asText();
    String base = body.path("base").asText();
    if (!origin
        .refs()
        .keySet()
        .containsAll(List.of("refs/heads/" + branch, "refs/heads/" + base))) {
      return json(422, Map.of("message", "Validation Failed: no such branch"));
    }
    if (pulls().stream()
        .anyMatch(old -> old.open() && !old.fork() && old.branch().equals(branch))) {
      return json(422, Map.of("message", "A pull request already exists for acme:" + branch));
    }
    int last = entries("/issues").mapToInt(each -> each.path("number").asInt()).max().orElse(0);
    ObjectNode pull = pull(Math.max(100, last + 1), USER, branch);
    pull.withObject("/base").put("ref", base);
    List.of("title", "body", "draft").forEach(field -> pull.set(field, body.get(field)));
    return json(201, pull);
  }

  private ObjectNode openPull(int number, String author, String repository, String branch) {
    ObjectNode pull =
        opened(number, author, "A change")
            .putNull("merged_at")
            .put("html_url", WEB + "/pull/" + number);
    pull.putObject("head").put("ref", branch).putObject("repo").put("full_name", repository);
    pull.putObject("base")
        .put("ref", origin.defaultBranch())
        .putObject("repo")
        .put("full_name", SLUG.toString());
    pulls.put(number, pull);
    followBranches();
    return pull;
  }

  /** Moves each open pull request, and its refs/pull/N/head, to what was pushed to its branch. */
  private void followBranches() {
    Map<String, String> refs = pulls.isEmpty() ? Map.of() : origin.refs();
    pulls.forEach(
        (number, json) -> {
          GitHubPullRequest pull = GitHubPullRequest.of(json);
          String known = refs.getOrDefault(headRef(number), "");
          String head =
              Optional.ofNullable(refs.get("refs/heads/" + pull.branch()))
                  .filter(_ -> pull.open() && !pull.fork())
                  .orElse(known);
          if (!head.equals(known)) {
            origin.git("update-ref", headRef(number), head);
          }
          json.withObject("/head").put("sha", head);
        });
  }

  private static String headRef(int number) {
    return "refs/pull/" + number + "/head";
  }

  private ObjectNode numbered(int number) {
    return Objects.requireNonNull(pulls.getOrDefault(number, issues.get(number)), "#" + number);
  }

  private ObjectNode opened(int number, String author, String title) {
    return by(author)
        .put("number", number)
        .put("title", title)
        .putNull("body")
        .put("state", "open");
  }

  private ObjectNode by(String author) {
    ObjectNode entry = Json.MAPPER.createObjectNode().put("created_at", clock.instant().toString());
    entry.putObject("user").put("login", author);
    return entry;
  }

  private ObjectNode add(String path, String author) {
    ObjectNode entry = by(author);
    list(path).add(entry);
    return entry;
  }

  private List<ObjectNode> list(String path) {
    return lists.computeIfAbsent(path, _ -> new ArrayList<>());
  }

  private static Response error(int status) {
    String message =
        switch (status) {
          case 401 -> "Bad credentials";
          case 403 -> "API rate limit exceeded for user ID 1.";
          case 404 -> "Not Found";
          default -> "Something went wrong";
        };
    return json(status, Map.of("message", message));
  }

  private static Response json(int status, Object body) {
    return new Response(status, Map.of(), Json.write(body));
  }
}
