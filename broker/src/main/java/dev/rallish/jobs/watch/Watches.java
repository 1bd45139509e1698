package dev.rallish.jobs.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.store.Clock;
import dev.rallish.jobs.boardrun.BoardRuns;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.dispatch.RepositoryContext;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Hashes;
import dev.rallish.repo.board.Tasks;
import java.io.File;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;

/** Starts, saves and stops watches. A repository has at most one watch per rallish home. */
public final class Watches {
  private static final Logger LOG = System.getLogger(Watches.class.getName());
  private static final int FORMAT = 1;

  private final Dependencies dependencies;
  private final Map<Path, Watch> latest = new ConcurrentHashMap<>();
  private boolean closed;

  /** The parts of the daemon that watches work with. */
  public record Dependencies(
      Home home,
      Sessions sessions,
      Dispatches dispatches,
      Tasks tasks,
      BoardRuns runs,
      Clock clock) {}

  /** A watch that the next daemon resumes, with that daemon's environment. */
  private record SavedWatch(int v, String repo, WatchRequest request) {}

  public Watches(Dependencies dependencies) {
    this.dependencies = dependencies;
  }

  public synchronized WatchView start(Path folder, WatchRequest request) throws IOException {
    Path root = RepositoryContext.rootOf(folder);
    if (closed) {
      throw new Refusal(Refusal.Kind.BUSY, "the daemon is stopping", "Try again in a moment.");
    }
    if (watching(root)) {
      throw Refusal.notNow(
          root + " is being watched already",
          "Follow that watch with rallish watch log, or end it with: rallish watch stop");
    }
    var watch = new Watch(dependencies, root, request, watcherId(root));
    check(request, watch.newContext());
    if (request.keep()) {
      StartRequest.Local local = requireNonNullElse(request.local(), StartRequest.Local.NONE);
      var savedLocal =
          new StartRequest.Local(local.cwd(), null, local.env(), local.test(), local.roles());
      PrivateFiles.write(
          file(root),
          Json.write(
              new SavedWatch(
                  FORMAT,
                  root.toString(),
                  new WatchRequest(
                      request.intervalSeconds(),
                      false,
                      request.execute(),
                      true,
                      request.limit(),
                      request.label(),
                      request.preset(),
                      request.publish(),
                      request.budget(),
                      savedLocal))));
    }
    latest.put(root, watch);
    watch.start();
    return watch.view();
  }

  /** Validates the request and the settings now, while the user is there to see an error. */
  private void check(WatchRequest request, RoundContext context) {
    if (request.intervalSeconds() != null && request.intervalSeconds() < 1) {
      throw Refusal.invalid("the interval is under a second", "Give one such as 10m.");
    }
    if (context.limit() < 1 || context.limit() > Watch.MAX_LIMIT) {
      throw Refusal.invalid(
          "the limit is " + context.limit(), "Give a number from 1 to " + Watch.MAX_LIMIT + ".");
    }
    if (request.once() && request.keep()) {
      throw Refusal.invalid("a watch of one round cannot be detached", "Give --once or --detach.");
    }
    var _ =
        List.of(
            context.config().interval(),
            context.config().lease(),
            context.config().mention(),
            context.label());
    if (request.execute()) {
      String defaultPreset = context.repository().slug().isPresent() ? "dispatch" : "pair-review";
      var _ =
          dependencies
              .sessions()
              .dryRun(
                  StartRequest.builder()
                      .preset(requireNonNullElse(request.preset(), defaultPreset))
                      .task("An issue")
                      .repo(context.repository().root().toString())
                      .budget(request.budget())
                      .local(request.local())
                      .build(),
                  Caller.LOCAL);
    }
    if (!request.once() && context.repository().slug().isPresent()) {
      var _ = context.repository().github().defaultBranch();
    }
  }

  private Path file(Path root) {
    return dependencies.home().watches().resolve(hash(root.toString()) + ".json");
  }

  private static String hash(String text) {
    return Hashes.sha256(text.getBytes(UTF_8)).substring(0, 16);
  }

  /**
   * This watcher's id in claims. It reveals nothing about the machine. It stays the same after a
   * restart, so that an interrupted claim can be resumed immediately.
   */
  private String watcherId(Path root) throws IOException {
    Path file = PrivateFiles.createFolder(dependencies.home().watches()).resolve("name");
    if (PrivateFiles.read(file).isEmpty()) {
      if (Files.exists(file)) {
        LOG.log(
            Level.WARNING, "{0} is empty, so this home's earlier claims must expire first", file);
      }
      PrivateFiles.write(file, UUID.randomUUID().toString());
    }
    return hash(PrivateFiles.read(file).orElseThrow() + root);
  }

  /** Resumes the saved watches. Each watch reports its own problems in its rounds. */
  public synchronized void resume() {
    for (File file :
        requireNonNullElse(
            dependencies.home().watches().toFile().listFiles((_, name) -> name.endsWith(".json")),
            new File[0])) {
      try {
        SavedWatch saved = Json.MAPPER.readValue(file, SavedWatch.class);
        Path root = Path.of(saved.repo());
        var watch = new Watch(dependencies, root, requireNonNull(saved.request()), watcherId(root));
        latest.put(root, watch);
        watch.start();
      } catch (IOException | RuntimeException e) {
        LOG.log(Level.WARNING, "The watch in {0} cannot be resumed: {1}", file, e.getMessage());
      }
    }
  }

  public boolean watching(Path root) {
    return Optional.ofNullable(latest.get(root))
        .filter(watch -> watch.view().running())
        .isPresent();
  }

  /** The folder's current or most recent watch. The folder may have been deleted. */
  public Watch find(Path folder) {
    return Optional.ofNullable(latest.get(folder))
        .or(
            () ->
                Optional.ofNullable(
                    latest.get(RepositoryContext.rootOf(Folders.real(folder.toString())))))
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    folder + " is not being watched",
                    "Start with: rallish watch"));
  }

  public List<WatchView> list() {
    return latest.values().stream()
        .map(Watch::view)
        .filter(WatchView::running)
        .sorted(Comparator.comparing(WatchView::repo))
        .toList();
  }

  /** Stops the watch and deletes its saved state. */
  public WatchView stop(Path folder) throws IOException {
    Watch watch = find(folder);
    Files.deleteIfExists(file(Path.of(watch.view().repo())));
    return watch.stop();
  }

  /** The repository of a watch that a restart would end. */
  public Optional<String> repoWithUnsavedWatch() {
    return list().stream().filter(watch -> !watch.kept()).map(WatchView::repo).findFirst();
  }

  public void shutDown() {
    synchronized (this) {
      closed = true;
    }
    try (var stopping = Executors.newVirtualThreadPerTaskExecutor()) {
      latest.values().forEach(watch -> stopping.execute(watch::stop));
    }
  }
}
