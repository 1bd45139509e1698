package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.Card;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.JsonFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Stores each task's webhooks beside its log, and runs a {@link PushNotifier} for each webhook. */
final class PushSubscriptions implements AutoCloseable {
  private static final Logger LOG = System.getLogger(PushSubscriptions.class.getName());
  private static final int MAX_PER_TASK = 10;

  private final ConfigFile config;
  private final TaskResults results;
  private final Map<String, Thread> notifierThreads = new HashMap<>();

  PushSubscriptions(ConfigFile config, TaskResults results) {
    this.config = config;
    this.results = results;
  }

  void requireEnabled() {
    if (config.lastValid().a2a().pushHosts().isEmpty()) {
      throw new Fault(
          Fault.Kind.PUSH_NOTIFICATION_NOT_SUPPORTED,
          "Push notifications are off. This agent's owner can turn them on with a2a.push_hosts.");
    }
  }

  void validate(Webhook hook) {
    requireEnabled();
    if (!allowed(hook)) {
      throw Fault.invalid(
          "The webhook's url must be an http or https address on a host that a2a.push_hosts allows.");
    }
  }

  private boolean allowed(Webhook hook) {
    List<String> hosts = config.lastValid().a2a().pushHosts();
    return Card.address(hook.url())
        .filter(
            url -> {
              String host = url.getHost().toLowerCase(Locale.ROOT);
              return hosts.contains(host) || hosts.contains(host + ":" + Card.port(url));
            })
        .isPresent();
  }

  /**
   * Returns the task's webhooks with the given one added last, without saving them. Throws if there
   * would be too many.
   */
  List<Webhook> webhooksAfterAdding(SessionLog log, Webhook given) {
    List<Webhook> before = list(log);
    // Before 1.0, a task has at most one webhook without an id. In 1.0, the same url means the same
    // webhook.
    Webhook hook =
        !given.id().isEmpty()
            ? given
            : given.withId(
                given.dialect() != Dialect.V1
                    ? TaskIdentity.of(log).taskId()
                    : before.stream()
                        .filter(each -> each.url().equals(given.url()))
                        .map(Webhook::id)
                        .findFirst()
                        .orElseGet(() -> UUID.randomUUID().toString()));
    List<Webhook> after =
        Stream.concat(before.stream().filter(each -> !each.id().equals(hook.id())), Stream.of(hook))
            .toList();
    if (after.size() > MAX_PER_TASK) {
      throw Fault.invalid("A task may have at most " + MAX_PER_TASK + " webhooks.");
    }
    return after;
  }

  /** Saves the webhook. It gets the updates that follow log line {@code seq}. */
  synchronized Webhook add(SessionLog log, Webhook given, long seq) {
    List<Webhook> after = webhooksAfterAdding(log, given);
    save(log, after);
    startNotifier(log, after.getLast().id(), seq);
    return after.getLast();
  }

  synchronized void remove(SessionLog log, String id) {
    save(log, list(log).stream().filter(hook -> !hook.id().equals(id)).toList());
  }

  List<Webhook> list(SessionLog log) {
    return JsonFile.find(file(log), Webhook[].class).map(List::of).orElse(List.of());
  }

  /** Starts the task's notifiers that are not running, for example after a restart. */
  synchronized void startNotifiers(SessionLog log) {
    try {
      list(log).forEach(hook -> startNotifier(log, hook.id(), log.seq()));
    } catch (Refusal | UncheckedIOException e) {
      // A damaged list of webhooks must not keep its session from running.
      LOG.log(
          Level.WARNING,
          "No webhook is called for session {0}: {1}",
          log.session().id(),
          e.getMessage());
    }
  }

  private void startNotifier(SessionLog log, String id, long seq) {
    String key = log.session().id() + " " + id;
    Supplier<Optional<Webhook>> current =
        () -> list(log).stream().filter(hook -> hook.id().equals(id) && allowed(hook)).findFirst();
    notifierThreads.computeIfAbsent(
        key,
        _ ->
            Thread.ofVirtual()
                .name("push-" + log.session().id())
                .start(
                    () -> {
                      try {
                        new PushNotifier(TaskProjection.upTo(log, seq), results, current).run();
                      } finally {
                        forget(key);
                      }
                    }));
  }

  private synchronized void forget(String key) {
    notifierThreads.remove(key);
  }

  private static void save(SessionLog log, List<Webhook> hooks) {
    try {
      PrivateFiles.write(file(log), Json.write(hooks));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path file(SessionLog log) {
    return log.folder().path().resolve("webhooks.json");
  }

  @Override
  public synchronized void close() {
    notifierThreads.values().forEach(Thread::interrupt);
  }
}
