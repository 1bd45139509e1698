package dev.rallish.reports.notify;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Json;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.store.LogEntry;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.webhook.WebhookSender;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows each session on a thread of its own while a hook is configured, and delivers its
 * notifications in order.
 */
public final class Notifier {
  private static final Logger LOG = System.getLogger(Notifier.class.getName());
  private static final Duration TIMEOUT = Duration.ofSeconds(20);
  private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(5);
  private static final List<Duration> RETRY_DELAYS =
      Stream.of(1, 5).map(Duration::ofSeconds).toList();

  private final ConfigFile config;
  private final Launcher launcher;
  private final Path home;
  private final Map<Thread, SessionLog> following = new ConcurrentHashMap<>();

  public Notifier(ConfigFile config, Launcher launcher, Home home) {
    this.config = config;
    this.launcher = launcher;
    this.home = home.root();
  }

  /** Call this when a session starts, is resumed, or is recovered after a restart. */
  public void onSessionStart(SessionLog log, Environment environment) {
    if (config.lastValid().notifications().any()) {
      long since = log.seq();
      Thread thread =
          Thread.ofVirtual()
              .name("notify-" + log.session().id())
              .unstarted(() -> follow(log, since, environment));
      following.put(thread, log);
      thread.start();
    }
  }

  private void follow(SessionLog log, long since, Environment environment) {
    try (Subscription subscription = log.subscribe(false)) {
      var reader = new Reader(since);
      for (long offset = 0; !reader.ended; ) {
        offset = log.read(offset, reader);
        if (reader.ended) {
          // A hook may read the team's files, so wait until they contain the session's decisions.
          log.awaitBackgroundListener();
        }
        for (Notification notification = reader.notifications.poll();
            notification != null;
            notification = reader.notifications.poll()) {
          deliver(notification, environment);
        }
        if (!reader.ended
            && !subscription.awaitChange(Duration.ofHours(1))
            && !log.session().running()) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (UncheckedIOException e) {
      LOG.log(
          Level.WARNING,
          "Notifications for session {0} have stopped: {1}",
          log.session().id(),
          e.getMessage());
    } finally {
      following.remove(Thread.currentThread());
    }
  }

  /** Replays the log, and creates notifications for its new lines until the session next ends. */
  private final class Reader implements Consumer<String> {
    private final long since;
    private final Queue<Notification> notifications = new ArrayDeque<>();
    private @Nullable Session session;
    private boolean ended;

    Reader(long since) {
      this.since = since;
    }

    @Override
    public void accept(String line) {
      LogEntry entry = LogEntry.parse(line);
      session =
          session == null
              ? Session.start((Event.Created) entry.event(), entry.now().at())
              : session.apply(entry.event(), entry.now());
      if (entry.seq() > since && !ended) {
        Notification.of(
                entry.event(), SessionViews.of(session), config.lastValid().notifications().turns())
            .ifPresent(notifications::add);
        ended = entry.event() instanceof Event.Ended;
      }
    }
  }

  private void deliver(Notification notification, Environment environment)
      throws InterruptedException {
    Config.Notify hooks = config.lastValid().notifications();
    Optional<String> failure =
        hooks.command() == null
            ? Optional.empty()
            : run(hooks.command(), notification, environment);
    Stream.concat(
            failure.stream(),
            (hooks.url() == null ? Optional.<String>empty() : post(hooks.url(), notification))
                .stream())
        .forEach(
            why ->
                LOG.log(
                    Level.WARNING,
                    "A notification for session {0} was not delivered: {1}",
                    notification.session().id(),
                    environment.redactor().redact(why)));
  }

  private Optional<String> run(String command, Notification notification, Environment environment) {
    var variables = new HashMap<>(environment.with(List.of("DISPLAY", "WAYLAND_DISPLAY")));
    variables.putAll(
        Map.of(
            "RALLISH_EVENT",
            notification.event(),
            "RALLISH_SESSION_ID",
            notification.session().id(),
            "RALLISH_TEXT",
            notification.text()));
    try (ChildProcess process =
        launcher.start(List.of("/bin/sh", "-c", command), home, variables, _ -> {})) {
      process.write(Json.write(notification) + "\n");
      process.closeInput();
      process.awaitExit(TIMEOUT);
      return !process.exit().isDone()
          ? Optional.of("notify.command took over " + TIMEOUT.toSeconds() + " s")
          : Optional.of(process.exit().join())
              .filter(code -> code != 0)
              .map(code -> process.describeExit("notify.command", code));
    } catch (IOException e) {
      return Optional.of("notify.command did not start: " + e.getMessage());
    }
  }

  /** The URL is a secret, so no message contains it. */
  private static Optional<String> post(String url, Notification notification)
      throws InterruptedException {
    var target = new WebhookSender.Target(url, Map.of());
    try (var sender = new WebhookSender(TIMEOUT, RETRY_DELAYS)) {
      return sender
          .send(() -> Optional.of(target), Json.write(notification))
          .map(why -> "notify.url " + why);
    }
  }

  /** Waits briefly until the notifications of stopped sessions are sent. */
  public void flush() {
    long end = System.nanoTime() + SHUTDOWN_GRACE.toNanos();
    try {
      for (Map.Entry<Thread, SessionLog> each : following.entrySet()) {
        if (!each.getValue().session().running()) {
          var _ = each.getKey().join(Duration.ofNanos(end - System.nanoTime()));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
