package dev.rallish.daemon;

import static org.awaitility.Awaitility.await;

import dev.rallish.adapters.process.Executables;
import dev.rallish.api.http.Services;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.github.FakeGitHub;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;

/**
 * A whole broker in the test's own process, with a home and a git repository in a temporary folder.
 * It has no server. Its agents are lambdas; git, the disk and test commands are real.
 */
public final class TestBroker implements AutoCloseable {
  public static final Duration TIMEOUT = Duration.ofSeconds(60);

  private static final Path TOOLS = tools();

  public final TestClock clock = new TestClock();
  public final ScriptedRuntime agents = new ScriptedRuntime();
  public final Path root;
  public final Path repo;
  public final Home home;
  public final Map<String, String> variables;
  private Broker broker;
  private FakeGitHub github;

  /** The repository's one test, {@code sh test.sh}, fails until the file "answer" holds 42. */
  public TestBroker(Path folder) throws IOException {
    root = folder.toRealPath();
    repo = root.resolve("app");
    home = new Home(root.resolve("home"));

    variables =
        Map.of(
            "PATH",
            TOOLS.toString(),
            "HOME",
            root.toString(),
            "RALLISH_HOME",
            home.root().toString(),
            "GH_REPO",
            "github.localhost/acme/web");
    write("app/answer", "41\n");
    write("app/test.sh", "grep -qx 42 answer\n");
    write(".gitconfig", "[user]\nname = t\nemail = t@localhost\n");
    git("init", "--quiet", "--template=", "--initial-branch=main");
    commit("Start");
    home.secure();
    start();
  }

  /** A folder for PATH with a few of the system's programs, and none of the machine's agents. */
  private static Path tools() {
    try {
      Path bin =
          Files.createTempDirectory(
              Files.createDirectories(Path.of("target").toAbsolutePath()), "tools");
      for (String tool :
          "git sh grep cat setsid kill sleep ps tr mkdir touch env sed uname basename dirname expr"
              .split(" ", -1)) {
        Optional<Path> found = Executables.find(tool, System.getenv(), bin);
        if (found.isPresent()) {
          Files.createSymbolicLink(bin.resolve(tool), found.get());
        }
      }
      return bin;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void start() throws IOException {
    broker =
        Broker.in(
            home,
            new BrokerDependencies(
                new Environment(variables), clock, List.of(agents), (_, _, _) -> github.client()));
    broker.recover();
  }

  /** Stops as a daemon does, and starts again on the same home. */
  public void restart() throws IOException {
    close();
    start();
  }

  /** Gives the repository an origin on a GitHub in memory. */
  public FakeGitHub onGitHub() throws IOException {
    Path bare = root.resolve("origin.git");
    github = FakeGitHub.cloneOf(repo, bare);
    git("remote", "add", "origin", bare.toString());
    git("fetch", "--quiet", "origin");
    return github;
  }

  public Services services() {
    return broker.services();
  }

  public Sessions sessions() {
    return services().sessions();
  }

  /** A role for a preset, played by this script. */
  public String role(String id, ScriptedRuntime.Script script) {
    agents.put(id, script);
    return "{id: " + id + ", runtime: scripted, model: " + id + "}";
  }

  /** Writes the preset "p". */
  public void preset(String yaml) throws IOException {
    write("home/presets/p.yaml", yaml);
  }

  /** A request for the preset "p" in the repository, in the daemon's environment. */
  public StartRequest.Builder request() {
    return StartRequest.builder().preset("p").task("Make the test pass").repo(repo.toString());
  }

  /** What a command line adds to a request: its environment, which a restart forgets. */
  public StartRequest.Local fromClient() {
    return StartRequest.Local.NONE.withEnvironment(variables);
  }

  public SessionLog start(StartRequest.Builder request) throws IOException {
    return sessions().start(request.build(), Caller.LOCAL, StartOptions.NONE);
  }

  /** The session, once it has stopped and its agents are gone. */
  public SessionView finish(SessionLog log) {
    until(() -> !log.session().running());
    sessions().awaitIdle(log);
    return log.view();
  }

  public static void until(Callable<Boolean> state) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(TIMEOUT)
        .until(state);
  }

  /** Writes a file, whose path starts at the temporary folder. */
  public Path write(String path, String text) throws IOException {
    Path file = root.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  public String git(String... args) {
    return new Git(repo, variables).run(args);
  }

  public void commit(String message) {
    git("add", "--all");
    git("commit", "--quiet", "-m", message);
  }

  @Override
  public void close() {
    broker.shutDown();
  }
}
