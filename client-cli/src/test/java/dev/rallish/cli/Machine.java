package dev.rallish.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.process.Executables;
import dev.rallish.contract.Json;
import dev.rallish.platform.home.DaemonLock;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * A user's machine in a temporary folder: its own HOME, RALLISH_HOME and PATH, with none of the
 * real machine's variables or agents. Closing it ends what was started in it.
 */
final class Machine implements AutoCloseable {
  static final Path CHECKOUT = Path.of(System.getProperty("rallish.checkout")).normalize();
  static final Path LAUNCHER = CHECKOUT.resolve("scripts/rallish");
  static final Duration TIMEOUT = Duration.ofSeconds(90);

  /** What the manual promises, for any process that a daemon has started. */
  static final Duration ORPHANS_GONE = Duration.ofSeconds(5);

  private static final Set<String> AGENTS =
      Set.of(
          "claude",
          "codex",
          "kimi",
          "gemini",
          "opencode",
          "copilot",
          "cursor-agent",
          "agent",
          "rallish");
  private static final Path TOOLS = tools();
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Path root;
  final Map<String, String> env = new ConcurrentHashMap<>();
  private final List<Process> started = new CopyOnWriteArrayList<>();
  private final AtomicInteger serial = new AtomicInteger();

  record Result(int code, String out, String err) {
    JsonNode json() {
      return Json.read(out, JsonNode.class);
    }

    Result exits(int expected) {
      assertThat(code)
          .as("exit code, with stdout:%n%s%nand stderr:%n%s", out, err)
          .isEqualTo(expected);
      assertThat(err).doesNotContain("\tat ", "Exception");
      return this;
    }
  }

  record Running(Process process, Path out, Path err) {
    Result finish() {
      int code = process.onExit().orTimeout(3, TimeUnit.MINUTES).join().exitValue();
      return new Result(code, read(out), read(err));
    }
  }

  Machine() {
    root = io(() -> Files.createTempDirectory("rallish-it").toRealPath());
    io(() -> Files.createDirectories(root.resolve("user")));
    // Codex's sandbox does not work from a HOME inside the temporary folder.
    env.put("TMPDIR", io(() -> Files.createDirectories(root.resolve("tmp"))).toString());
    env.putAll(
        Map.of(
            "PATH",
            TOOLS.toString(),
            "HOME",
            root.resolve("user").toString(),
            "RALLISH_HOME",
            root.resolve("home").toString(),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "LANG",
            "C.UTF-8"));
  }

  /** Links to the system's programs and to git, less any agent that is installed among them. */
  private static Path tools() {
    return io(
        () -> {
          Path tools =
              Files.createTempDirectory(
                  Files.createDirectories(CHECKOUT.resolve("client-cli/target/it")), "bin");
          Path git = Executables.find("git", System.getenv(), tools).orElseThrow();
          for (Path folder : List.of(git.getParent(), Path.of("/usr/bin"), Path.of("/bin"))) {
            for (String name : folder.toFile().list()) {
              if (!AGENTS.contains(name)
                  && Files.notExists(tools.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
                Files.createSymbolicLink(tools.resolve(name), folder.resolve(name));
              }
            }
          }
          return tools;
        });
  }

  Path home() {
    return Path.of(env.get("RALLISH_HOME"));
  }

  Path repo() {
    return root.resolve("my-project");
  }

  /** Tests that run as a background job inherit an ignored SIGINT, which no shell can take back. */
  Running startInterruptible(List<String> command) {
    var restored = new ArrayList<>(List.of("perl", "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV"));
    restored.addAll(command);
    return start(restored, "");
  }

  Running start(List<String> command, String stdin) {
    int number = serial.incrementAndGet();
    Path out = root.resolve("out" + number);
    Path err = root.resolve("err" + number);
    var builder =
        new ProcessBuilder(command)
            .directory(root.toFile())
            .redirectInput(write("in" + number, stdin).toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().clear();
    builder.environment().putAll(env);
    Process process = io(builder::start);
    started.add(process);
    return new Running(process, out, err);
  }

  Running begin(String... args) {
    return start(Stream.concat(Stream.of(LAUNCHER.toString()), Arrays.stream(args)).toList(), "");
  }

  Result rallish(String... args) {
    return begin(args).finish();
  }

  String sh(String script) {
    return start(List.of("/bin/sh", "-ec", script), "").finish().exits(0).out();
  }

  /** Puts the launcher on PATH, as the README has users do. */
  Machine withRallishOnPath() {
    Path bin = io(() -> Files.createDirectories(root.resolve("bin")));
    io(() -> Files.createSymbolicLink(bin.resolve("rallish"), LAUNCHER));
    env.put("PATH", bin + ":" + env.get("PATH"));
    return this;
  }

  /** A repository whose one test fails until the file "answer" holds 42. */
  Machine withRepo() {
    write("my-project/answer", "41\n");
    write(
        "my-project/test.sh",
        "grep -qx 42 answer || { echo \"expected 42, got $(cat answer)\"; exit 1; }\n");
    sh(
        "cd my-project; git init -q; git add .; git -c user.name=t -c user.email=t@localhost commit -qm start");
    return this;
  }

  /** A role whose agent is this shell script. It finds its prompt in the file $prompt. */
  String role(String id, String script) {
    return role(id, "", script);
  }

  /** For sessions that run side by side, the prompt's file needs a suffix such as $$. */
  String role(String id, String promptSuffix, String script) {
    Path file =
        write(
            id + ".sh",
            """
        prompt='%s'/prompt-$RALLISH_ROLE-$RALLISH_TURN%s; cat > "$prompt"
        report() { printf '```rallish\\n%%s\\n```\\n' "$1"; }
        usage() { echo "{\\"rallish\\":\\"usage\\",\\"input_tokens\\":$1,\\"output_tokens\\":0}"; }
        %s
        """
                .formatted(root, promptSuffix, script));
    return "{id: " + id + ", runtime: command, command: [sh, '" + file + "']}";
  }

  void preset(String text) {
    write(home().resolve("presets/p.yaml").toString(), text);
  }

  /** The arguments that run the preset in the repository. */
  static String[] squash(String... more) {
    return Stream.concat(
            Stream.of(
                "squash",
                "--preset",
                "p",
                "--task",
                "Make the failing test pass",
                "--repo",
                "my-project"),
            Arrays.stream(more))
        .toArray(String[]::new);
  }

  Path write(String path, String text) {
    Path file = root.resolve(path);
    return io(
        () -> {
          Files.createDirectories(file.getParent());
          return Files.writeString(file, text);
        });
  }

  String read(String path) {
    return read(root.resolve(path));
  }

  static String read(Path file) {
    return io(() -> new String(Files.readAllBytes(file), UTF_8));
  }

  /** The text of a file that an agent is about to write, once it ends in a line end. */
  String awaitFile(String path) {
    await()
        .atMost(TIMEOUT)
        .until(() -> Files.exists(root.resolve(path)) && read(path).endsWith("\n"));
    return read(path).strip();
  }

  List<JsonNode> log(String id, String type) {
    return read(home().resolve("sessions/" + id + "/log.jsonl"))
        .lines()
        .map(line -> Json.read(line, JsonNode.class))
        .filter(line -> line.path("type").asText().equals(type))
        .toList();
  }

  int port() {
    return Integer.parseInt(read(home().resolve("port")).strip());
  }

  HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path)).timeout(TIMEOUT);
  }

  HttpResponse<String> get(String path) {
    return io(() -> HTTP.send(request(path).build(), HttpResponse.BodyHandlers.ofString()));
  }

  /** Posts JSON that is written with single quotes. */
  HttpResponse<String> post(String path, String json) {
    return io(
        () ->
            HTTP.send(
                request(path)
                    .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
                    .build(),
                HttpResponse.BodyHandlers.ofString()));
  }

  HttpResponse<Stream<String>> stream(HttpRequest.Builder request) {
    return io(() -> HTTP.send(request.build(), HttpResponse.BodyHandlers.ofLines()));
  }

  static JsonNode json(HttpResponse<String> response) {
    return Json.read(response.body(), JsonNode.class);
  }

  /** "state reason" of a session's JSON. */
  static String outcome(JsonNode session) {
    return session.path("state").asText() + " " + session.path("reason").asText();
  }

  ProcessHandle daemon() {
    return io(() -> DaemonLock.holder(new Home(home()))).orElseThrow();
  }

  void killDaemon() {
    daemon().destroyForcibly();
    await().atMost(TIMEOUT).until(() -> !DaemonLock.isHeld(new Home(home())));
  }

  /** The processes that rallish has started with this machine's HOME. */
  List<String> agentProcesses() {
    return sh("grep -lsF 'RALLISH_PROCESS=' $(grep -lsF \"HOME=$HOME\" /proc/[0-9]*/environ) || true")
        .lines()
        .map(file -> file.replaceAll("\\D", ""))
        .toList();
  }

  /** Skips the test where a user may not make mounts and pids of their own. */
  void assumeNamespaces() {
    assumeTrue(
        start(List.of("unshare", "--map-root-user", "--pid", "--fork", "--mount-proc", "true"), "")
                .finish()
                .code()
            == 0,
        "user namespaces are not allowed here");
  }

  /** A zombie has no command any more. */
  static boolean alive(String pid) {
    return ProcessHandle.of(Long.parseLong(pid))
        .flatMap(process -> process.info().command())
        .isPresent();
  }

  static <T> T io(Callable<T> work) {
    try {
      return work.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() throws IOException {
    started.forEach(Process::destroyForcibly);
    var home = new Home(home());
    DaemonLock.holder(home).ifPresent(ProcessHandle::destroy);
    await()
        .atMost(TIMEOUT)
        .pollInterval(Duration.ofMillis(25))
        .until(() -> !DaemonLock.isHeld(home));
    String log = Files.exists(home.daemonLog()) ? read(home.daemonLog()) : "";
    new ProcessBuilder("rm", "-rf", root.toString()).start().onExit().join();
    assertThat(log).as("daemon.log").doesNotContain("\tat ");
  }

  /** Starts a script of the checkout, where it finds the tests' npm packages. */
  Running node(String script, String... args) {
    String bin = MockModel.agents();
    sh(
        "[ -e scripts ] || { cp -r '"
            + CHECKOUT
            + "/scripts' .; ln -s '"
            + Path.of(bin).getParent()
            + "' scripts/node_modules; }");
    return start(
        Stream.concat(Stream.of(bin + "/node", "scripts/" + script), Arrays.stream(args)).toList(),
        "");
  }
}
