package dev.rallish.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rallish.contract.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * A mock of GitHub's REST API on loopback, with a bare repository on disk. The real gh reaches it
 * as its proxy, and a page holds three entries, whatever is asked for.
 */
final class MockGitHub implements AutoCloseable {
  private static final int PAGE = 3;
  private static final String API = "http://api.github.localhost";
  private static final String REPO = "/repos/acme/web";

  final Machine machine = new Machine().withRepo();
  final Path bare = machine.root.resolve("hub/acme/web.git");
  final List<ObjectNode> issues = new CopyOnWriteArrayList<>();
  final List<ObjectNode> pulls = new CopyOnWriteArrayList<>();

  /** Comments, reviews, events and checks, by their paths. */
  final Map<String, List<ObjectNode>> lists = new ConcurrentHashMap<>();

  /** Each is a method and a path. */
  final List<String> requests = new CopyOnWriteArrayList<>();

  /** A status that every request gets, or 0. */
  volatile int refusing;

  /** Statuses for the requests that match these patterns. */
  final Map<String, Integer> refusingSome = new ConcurrentHashMap<>();

  private final HttpServer server =
      Machine.io(
          () -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));

  MockGitHub() {
    server.createContext("/", this::serve);
    server.start();
    machine.sh("git -C my-project branch -m trunk; git clone -q --bare my-project '" + bare + "'");
    connect(machine);
    machine.sh(
        "git -C my-project remote add origin https://github.localhost/acme/web.git; git -C my-project fetch -q origin");
  }

  /** Points a machine's gh and git here. Whatever else they try to reach ends here too. */
  void connect(Machine other) {
    String proxy = "http://127.0.0.1:" + server.getAddress().getPort();
    other.env.putAll(
        Map.of(
            "GH_HOST",
            "github.localhost",
            "GH_TOKEN",
            "dummy-token",
            "HTTP_PROXY",
            proxy,
            "HTTPS_PROXY",
            proxy,
            "NO_PROXY",
            "127.0.0.1"));
    other.write(
        "user/.gitconfig",
        "[url \"" + machine.root + "/hub/\"]\ninsteadOf = https://github.localhost/\n");
  }

  /**
   * An executor that runs this script and a reviewer that approves, after a planner. Each turn
   * costs a cent.
   */
  static void installAgents(Machine machine, String work) {
    String paid =
        "echo '{\"rallish\":\"usage\",\"input_tokens\":100,\"output_tokens\":0,\"cost_usd\":0.01}'\necho \"${PWD##*/} $RALLISH_ROLE\" >> '"
            + machine.root
            + "/turns'\n"
            + "cp \"$prompt\" '"
            + machine.root
            + "'/told-${PWD##*/}-$RALLISH_ROLE\n";
    machine.write("turns", "");
    machine.preset(
        "opener: planner\nexit_when: [tests_pass, reviewer_approved]\ntest_command: sh test.sh\nroles:\n- "
            + machine
                .role("planner", "-$$", paid + "report '{\"scratch\":\"Write 42\"}'")
                .replace("}", ", permissions: read}")
            + "\n- "
            + machine.role(
                "executor",
                "-$$",
                paid
                    + work
                    + "\nreport \"{\\\"status\\\":\\\"${status:-done}\\\",\\\"summary\\\":\\\"It is 42 now, fixes #9 @owner\\\",\\\"decisions\\\":[\\\"Answers are even\\\"]}\"")
            + "\n- "
            + machine.role(
                "reviewer",
                "-$$",
                paid
                    + "echo 'Line 1 is fine, @owner. ![x](http://127.0.0.1/x)'; ls -A\n"
                    + "if [ -e draft ]; then report '{\"verdict\":\"reject\"}'; else report '{\"verdict\":\"approve\",\"summary\":\"Sound\"}'; fi"));
  }

  private static ObjectNode by(String login) {
    ObjectNode json = Json.MAPPER.createObjectNode();
    json.putObject("user").put("login", login);
    return json;
  }

  ObjectNode issue(int number, String author, String title, String... labels) {
    ObjectNode issue =
        by(author)
            .put("number", number)
            .put("title", title)
            .put("body", "It says 41.")
            .put("state", "open")
            .put("html_url", "http://github.localhost/acme/web/issues/" + number);
    ArrayNode names = issue.putArray("labels");
    Arrays.stream(labels).forEach(label -> names.addObject().put("name", label));
    issues.add(issue);
    return issue;
  }

  ObjectNode pull(int number, String from, String branch) {
    ObjectNode pull =
        by("owner")
            .put("number", number)
            .put("title", "A change")
            .putNull("body")
            .put("state", "open")
            .putNull("merged_at")
            .put("html_url", "http://github.localhost/acme/web/pull/" + number);
    pull.putObject("head").put("ref", branch).putObject("repo").put("full_name", from);
    pull.putObject("base").put("ref", "trunk").putObject("repo").put("full_name", "acme/web");
    pulls.add(pull);
    return pull;
  }

  /** Adds an entry by somebody to one of the lists. */
  ObjectNode add(String path, String author) {
    ObjectNode entry = by(author).put("created_at", Instant.now().toString());
    list(path).add(entry);
    return entry;
  }

  void comment(int number, String author, String text) {
    list("/issues/comments")
        .add(
            add("/issues/" + number + "/comments", author)
                .put("body", text)
                .put("issue_url", API + REPO + "/issues/" + number));
  }

  List<ObjectNode> list(String path) {
    return lists.computeIfAbsent(path, _ -> new CopyOnWriteArrayList<>());
  }

  String git(String args) {
    return machine.sh("git -C '" + bare + "' " + args).strip();
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath().replace(REPO, "");
    requests.add(
        exchange.getRequestMethod() + " " + path + "?" + exchange.getRequestURI().getQuery());
    var query = new HashMap<String, String>();
    for (String pair : String.valueOf(exchange.getRequestURI().getQuery()).split("&", -1)) {
      query.put(pair.replaceFirst("=.*", ""), pair.replaceFirst("^.*?=", ""));
    }
    int status =
        "token dummy-token".equals(exchange.getRequestHeaders().getFirst("Authorization"))
            ? refusingSome.entrySet().stream()
                .filter(some -> (exchange.getRequestMethod() + " " + path).matches(some.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(refusing)
            : 401;
    Object answer =
        status != 0
            ? null
            : exchange.getRequestMethod().equals("POST")
                ? post(path, (ObjectNode) Json.MAPPER.readTree(exchange.getRequestBody()))
                : get(path, query);
    if (answer instanceof List<?> all) {
      int page = Integer.parseInt(query.getOrDefault("page", "1"));
      if (all.size() > page * PAGE) {
        String rest = exchange.getRequestURI().getRawQuery().replaceFirst("&page=\\d+", "");
        exchange
            .getResponseHeaders()
            .add(
                "Link",
                "<" + API + REPO + path + "?" + rest + "&page=" + (page + 1) + ">; rel=\"next\"");
      }
      List<?> some = all.stream().skip((page - 1L) * PAGE).limit(PAGE).toList();
      answer =
          path.endsWith("/check-runs")
              ? Map.of("check_runs", some)
              : path.endsWith("/status") ? Map.of("statuses", some) : some;
    }
    byte[] body =
        Json.write(
                answer != null
                    ? answer
                    : Map.of(
                        "message",
                        status == 403
                            ? "API rate limit exceeded for user ID 1."
                            : status == 401 ? "Bad credentials" : "Not Found"))
            .getBytes(UTF_8);
    exchange.getResponseHeaders().add("Content-Type", "application/json; charset=utf-8");
    exchange.sendResponseHeaders(answer != null ? 200 : status == 0 ? 404 : status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  private Object get(String path, Map<String, String> query) {
    String[] parts = path.split("/", -1);
    if (path.isEmpty()) {
      return Map.of("default_branch", "trunk");
    }
    if (parts[1].equals("collaborators")) {
      return Map.of("permission", parts[2].equals("owner") ? "admin" : "read");
    }
    if (!path.matches("/(issues|pulls)(/\\d+)?")) {
      return parts[1].equals("repos") ? null : list(path);
    }
    Stream<ObjectNode> all =
        parts[1].equals("pulls")
            ? pulls.stream().map(this::withHead)
            : Stream.concat(
                issues.stream(),
                pulls.stream().map(pull -> pull.deepCopy().put("pull_request", "")));
    return parts.length > 2
        ? all.filter(each -> each.path("number").asText().equals(parts[2])).findFirst().orElse(null)
        : all.filter(
                each ->
                    query.get("state").equals("all")
                        || each.path("state").asText().equals(query.get("state")))
            .filter(
                each ->
                    !query.containsKey("head")
                        || query.get("head").equals("acme:" + each.at("/head/ref").asText()))
            .toList();
  }

  private ObjectNode withHead(ObjectNode pull) {
    Path ref = bare.resolve("refs/heads/" + pull.at("/head/ref").asText());
    pull.withObject("/head").put("sha", Files.exists(ref) ? Machine.read(ref).strip() : "0");
    return pull;
  }

  private Object post(String path, ObjectNode body) {
    if (path.equals("/pulls")) {
      ObjectNode pull = pull(100 + pulls.size(), "acme/web", body.path("head").asText());
      pull.withObject("/base").set("ref", body.path("base"));
      return pull.setAll(body.remove(List.of("head", "base")));
    }
    list(path).add(body);
    return Map.of("html_url", "http://github.localhost/acme/web" + path);
  }

  @Override
  public void close() throws IOException {
    try (machine) {
      server.stop(0);
    }
  }
}
