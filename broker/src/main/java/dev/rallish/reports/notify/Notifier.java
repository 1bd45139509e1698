package dev.rallish.reports.notify;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Json;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.Views;
import dev.rallish.engine.store.Entry;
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
  private static final Duration LIMIT = Duration.ofSeconds(20);
  private static final Duration GRACE = Duration.ofSeconds(5);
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
  public void attend(SessionLog log, Environment environment) {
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
          log.awaitWitness();
        }
        for (Notice notice = reader.notices.poll();
            notice != null;
            notice = reader.notices.poll()) {
          deliver(notice, environment);
        }
        if (!reader.ended
            && !subscription.awaitNews(Duration.ofHours(1))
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
    private final Queue<Notice> notices = new ArrayDeque<>();
    private @Nullable Session session;
    private boolean ended;

    Reader(long since) {
      this.since = since;
    }

    @Override
    public void accept(String line) {
      Entry entry = Entry.parse(line);
      session =
          session == null
              ? Session.start((Event.Created) entry.event(), entry.now().at())
              : session.apply(entry.event(), entry.now());
      if (entry.seq() > since && !ended) {
        Notice.of(entry.event(), Views.of(session), config.lastValid().notifications().turns())
            .ifPresent(notices::add);
        ended = entry.event() instanceof Event.Ended;
      }
    }
  }

  private void deliver(Notice notice, Environment environment) throws InterruptedException {
    Config.Notify hooks = config.lastValid().notifications();
    Optional<String> failure =
        hooks.command() == null ? Optional.empty() : run(hooks.command(), notice, environment);
    Stream.concat(
            failure.stream(),
            (hooks.url() == null ? Optional.<String>empty() : post(hooks.url(), notice)).stream())
        .forEach(
            why ->
                LOG.log(
                    Level.WARNING,
                    "A notification for session {0} was not delivered: {1}",
                    notice.session().id(),
                    environment.redactor().redact(why)));
  }

  private Optional<String> run(String command, Notice notice, Environment environment) {
    var variables = new HashMap<>(environment.with(List.of("DISPLAY", "WAYLAND_DISPLAY")));
    variables.putAll(
        Map.of(
            "RALLISH_EVENT",
            notice.event(),
            "RALLISH_SESSION_ID",
            notice.session().id(),
            "RALLISH_TEXT",
            notice.text()));
    try (ChildProcess process =
        launcher.start(List.of("/bin/sh", "-c", command), home, variables, _ -> {})) {
      process.write(Json.write(notice) + "\n");
      process.closeInput();
      process.awaitExit(LIMIT);
      return !process.exit().isDone()
          ? Optional.of("notify.command took over " + LIMIT.toSeconds() + " s")
          : Optional.of(process.exit().join())
              .filter(code -> code != 0)
              .map(code -> process.describeExit("notify.command", code));
    } catch (IOException e) {
      return Optional.of("notify.command did not start: " + e.getMessage());
    }
  }

  /** The URL is a secret, so no message contains it. */
  private static Optional<String> post(String url, Notice notice) throws InterruptedException {
    var target = new WebhookSender.Target(url, Map.of());
    try (var sender = new WebhookSender(LIMIT, RETRY_DELAYS)) {
      return sender
          .send(() -> Optional.of(target), Json.write(notice))
          .map(why -> "notify.url " + why);
    }
  }

  /** Waits briefly until the notifications of stopped sessions are sent. */
  public void flush() {
    long end = System.nanoTime() + GRACE.toNanos();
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
