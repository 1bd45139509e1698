package dev.rallish.cli.client;

import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Health;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.platform.home.DaemonLock;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.Version;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds, starts and stops the daemon of one home. A JVM can hold a file's lock only once, so the
 * methods that use a lock are synchronized.
 */
public final class DaemonConnector {
  private static final Duration HEALTH_LIMIT = Duration.ofSeconds(10);
  private static final Duration START_LIMIT = Duration.ofSeconds(60);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(20);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(10);

  private final Home home;
  private final Invocation.Program program;

  private final @Nullable Health host;

  public DaemonConnector(Home home, Invocation.Program program) {
    this(home, program, null);
  }

  /** For a command that runs in the daemon, which must not look at its own lock. */
  public DaemonConnector(Home home, Invocation.Program program, @Nullable Health host) {
    this.host = host;
    this.home = home;
    this.program = program;
  }

  public Home home() {
    return home;
  }

  /** The daemon, if one answers. This never starts one. */
  public synchronized Optional<BrokerClient> running() throws IOException {
    if (host != null) {
      return Optional.of(
          new BrokerClient(
              new DaemonHttp(
                  DaemonEndpoint.of(home).orElseThrow(() -> new EOFException("it is stopping"))),
              host));
    }
    // Without the lock the files are stale, and the port in them may now belong to another program.
    Optional<DaemonHttp> http =
        DaemonLock.isHeld(home) ? DaemonEndpoint.of(home).map(DaemonHttp::new) : Optional.empty();
    if (http.isEmpty()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new BrokerClient(
              http.get(),
              http.get()
                  .exchange(
                      "GET",
                      "/health",
                      null,
                      Map.of(),
                      HEALTH_LIMIT,
                      body -> Json.MAPPER.readValue(body, Health.class))));
    } catch (FileSystemException e) {
      throw e;
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * Connects to the daemon, and starts it if needed. A daemon of another version is replaced. If
   * that daemon is busy, it is used as it is, and {@code whenBusy} receives the reason.
   */
  public synchronized BrokerClient connect(Consumer<Refusal> whenBusy) throws IOException {
    Optional<BrokerClient> current = running().filter(DaemonConnector::sameVersion);
    if (current.isPresent()) {
      return current.get();
    }
    try (var _ = DaemonLock.takeStartLock(home)) {
      BrokerClient found = findOrStart();
      if (sameVersion(found)) {
        return found;
      }
      try {
        found.stopDaemon(true);
      } catch (Refusal busy) {
        whenBusy.accept(
            Refusal.notNow(
                "the daemon is version "
                    + found.health().version()
                    + " and this command is "
                    + Version.current()
                    + ". It cannot restart while "
                    + busy.getMessage(),
                busy.hint()));
        return found;
      }
      awaitExit(found.health().pid());
      return findOrStart();
    }
  }

  /**
   * Connects to a daemon of any version, for long-running clients. Two clients that each required
   * their own version would keep replacing each other's daemon.
   */
  public synchronized BrokerClient connectAnyVersion() throws IOException {
    Optional<BrokerClient> current = running();
    if (current.isPresent()) {
      return current.get();
    }
    try (var _ = DaemonLock.takeStartLock(home)) {
      return findOrStart();
    }
  }

  /** Like {@link #connectAnyVersion}, but does not recreate a deleted home folder. */
  public BrokerClient reconnect() throws IOException {
    if (Files.notExists(home.daemonLock())) {
      throw Refusal.failed(
          home.root() + " was deleted, along with its sessions", "Start a new session.");
    }
    return connectAnyVersion();
  }

  /**
   * Stops the daemon, and returns whether there was one.
   *
   * @throws Refusal if {@code onlyIfIdle} is set and the daemon may be busy
   */
  public boolean stop(boolean onlyIfIdle) throws IOException {
    Optional<BrokerClient> broker = running();
    Optional<ProcessHandle> holder = DaemonLock.holder(home);
    if (broker.isPresent()) {
      broker.get().stopDaemon(onlyIfIdle);
      awaitExit(broker.get().health().pid());
    } else if (holder.isPresent() && onlyIfIdle) {
      throw Refusal.notNow(
          "the daemon does not answer, so it may be busy", "End it with: rallish daemon stop");
    } else if (holder.isPresent()) {
      holder.get().destroy();
      awaitExit(holder.get().pid());
    }
    return broker.isPresent() || holder.isPresent();
  }

  private BrokerClient findOrStart() throws IOException {
    long end = System.nanoTime() + START_LIMIT.toNanos();
    StartingDaemon started = null;
    while (System.nanoTime() < end) {
      Optional<BrokerClient> broker = running();
      if (broker.isPresent()) {
        if (started != null) {
          started.detach();
        }
        return broker.get();
      }
      if (started == null && !DaemonLock.isHeld(home)) {
        started = StartingDaemon.of(home, program);
        warmUp();
      } else if (started != null && started.ended() && !DaemonLock.isHeld(home)) {
        throw started.failure();
      }
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
    throw Refusal.failed(
        "the daemon in " + home.root() + " does not answer", "Restart it: rallish daemon stop");
  }

  /** Loads what the first requests need while the daemon is still starting. */
  private static void warmUp() {
    DaemonEndpoint.Unix.loadLibrary();
    List.of(Health.class, SessionView[].class).forEach(Json.MAPPER::readerFor);
  }

  private void awaitExit(long pid) throws IOException {
    long end = System.nanoTime() + STOP_LIMIT.toNanos();
    while (DaemonLock.holder(home).filter(holder -> holder.pid() == pid).isPresent()) {
      if (System.nanoTime() > end) {
        throw Refusal.failed(
            "the daemon has not stopped yet",
            "It may be finishing a push. Wait, or end it with: kill -9 " + pid);
      }
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
  }

  private static boolean sameVersion(BrokerClient broker) {
    return broker.health().version().equals(Version.current());
  }
}
