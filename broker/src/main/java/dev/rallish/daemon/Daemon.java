package dev.rallish.daemon;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.api.http.DaemonControl;
import dev.rallish.api.http.Routes;
import dev.rallish.api.http.TcpAuthenticator;
import dev.rallish.contract.Health;
import dev.rallish.contract.Refusal;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.home.DaemonLock;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.Version;
import dev.rallish.platform.text.Words;
import io.helidon.webserver.WebServer;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A running daemon. */
public final class Daemon implements DaemonControl {
  private static final Logger LOG = System.getLogger(Daemon.class.getName());

  private final Home home;
  private final Broker broker;
  private final CompletableFuture<Void> stopRequested = new CompletableFuture<>();
  private volatile int port;
  private volatile boolean homeDeleted;

  private final Commands commands;

  /** The short commands of the command line, which run faster here than in a JVM of their own. */
  public interface Commands {
    byte[] run(Health daemon, byte[] request) throws IOException;
  }

  private Daemon(Home home, Broker broker, Commands commands) {
    this.commands = commands;
    this.home = home;
    this.broker = broker;
  }

  /**
   * Serves until a client or {@code stopSignal} asks it to stop, and returns once its agents are
   * gone and its files removed.
   *
   * @throws Refusal if another daemon has this home, or the configured port is taken
   */
  public static void serve(
      Home home, Map<String, String> environment, Consumer<Runnable> stopSignal, Commands commands)
      throws IOException {
    home.secure();
    DaemonLock lock =
        DaemonLock.take(home)
            .orElseThrow(
                () ->
                    Refusal.notNow(
                        "a daemon is running in " + home.root() + " already",
                        "Stop it with: rallish daemon stop"));
    try (lock) {
      var daemon =
          new Daemon(home, Broker.in(home, BrokerDependencies.real(environment)), commands);
      stopSignal.accept(() -> daemon.stop(false));
      daemon.run();
    }
  }

  private void run() throws IOException {
    var addressFiles = new AddressFiles(home);
    addressFiles.delete();
    // Before it listens: a new agent must not work beside an orphan, nor be mistaken for one.
    broker.endOrphans();
    Config config = broker.services().config().lastValid();
    Path socket = config.unixSocket() ? addressFiles.socket().orElse(null) : null;
    String ownerKey = socket == null ? AddressFiles.secret() : null;
    WebServer server =
        listen(
            new TcpAuthenticator(
                broker.services().config(),
                broker.services().credentials(),
                addressFiles.token(),
                ownerKey),
            config.port(),
            addressFiles,
            socket);
    port = server.port();
    try (WatchService watcher = FileSystems.getDefault().newWatchService()) {
      stopIfHomeIsDeleted(watcher);
      broker.recover();
      addressFiles.publish(port, socket, ownerKey);
      LOG.log(
          Level.INFO,
          "rallish "
              + Version.current()
              + " listens on 127.0.0.1:"
              + port
              + (socket == null ? " only" : " and " + socket));
      stopRequested.join();
    } finally {
      broker.shutDown();
      // A deleted home may have been made again, and its files would then be another daemon's.
      if (!homeDeleted) {
        addressFiles.delete();
      }
      server.stop();
      if (socket != null) {
        AddressFiles.deleteTemporarySocket(socket);
      }
    }
  }

  private WebServer listen(
      TcpAuthenticator authenticator,
      @Nullable Integer fixedPort,
      AddressFiles addressFiles,
      @Nullable Path socket)
      throws IOException {
    var routes = new Routes(broker.services(), this);
    List<Integer> ports =
        fixedPort != null
            ? List.of(fixedPort)
            : Stream.concat(addressFiles.lastPort().stream(), Stream.of(0)).toList();
    for (int candidate : ports) {
      Optional<WebServer> server = HttpListeners.start(routes, authenticator, candidate, socket);
      if (server.isPresent()) {
        return server.get();
      }
    }
    throw Refusal.failed(
        "the daemon cannot listen on " + (fixedPort == null ? "127.0.0.1" : "port " + fixedPort),
        "Free the port, or change the key port in " + home.config() + ".");
  }

  /** Without its lock file the daemon could not be found or stopped, and a second would start. */
  private void stopIfHomeIsDeleted(WatchService watcher) throws IOException {
    Object lockFile = lockFileKey();
    home.root().register(watcher, StandardWatchEventKinds.ENTRY_DELETE);
    Thread.ofPlatform()
        .daemon()
        .name("home-watcher")
        .start(
            () -> {
              try {
                while (Objects.equals(lockFile, lockFileKey())) {
                  WatchKey key = watcher.take();
                  key.pollEvents();
                  key.reset();
                }
                homeDeleted = true;
                stop(false);
              } catch (InterruptedException | ClosedWatchServiceException e) {
                // The daemon is stopping anyway.
              }
            });
  }

  private @Nullable Object lockFileKey() {
    try {
      return requireNonNullElse(
          Files.readAttributes(home.daemonLock(), BasicFileAttributes.class).fileKey(), "present");
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  public Health health() {
    return new Health(Version.current(), ProcessHandle.current().pid(), port);
  }

  @Override
  public byte[] runCommand(byte[] request) throws IOException {
    return commands.run(health(), request);
  }

  @Override
  public void stop(boolean onlyIfIdle) {
    JobRunner jobs = broker.services().jobs();
    if (onlyIfIdle) {
      Optional<String> watched = broker.services().watches().repoWithUnsavedWatch();
      if (watched.isPresent()) {
        throw Refusal.notNow(
            "it is watching " + watched.get(),
            "Wait for that, or interrupt it with: rallish daemon stop");
      }
      jobs.requireIdle();
    } else {
      // Before the runner closes, so that no job treats a refused session as a failure.
      jobs.close();
    }
    closeRunner(onlyIfIdle);
    stopRequested.complete(null);
  }

  private void closeRunner(boolean onlyIfIdle) {
    List<String> busy = broker.runner().close(onlyIfIdle);
    if (onlyIfIdle && !busy.isEmpty()) {
      throw Refusal.notNow(
          "it is running session " + Words.list(busy, "and"),
          "Wait for that, or interrupt it with: rallish daemon stop");
    }
  }
}
