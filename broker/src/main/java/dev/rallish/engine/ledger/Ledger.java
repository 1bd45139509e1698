package dev.rallish.engine.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.LedgerEntry;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.journal.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The usage entries of all sessions. Nothing is read until the first request. After that, a stopped
 * session's entries are cached beside its log, and a pruned session's entries are kept in the home.
 * Thread-safe.
 */
public final class Ledger {
  private final Home home;
  private final ConfigFile config;
  private final Clock clock;
  private final Map<String, List<LedgerEntry>> stopped = new HashMap<>();
  private final Map<String, UsageReader> running = new HashMap<>();
  private final Set<String> started = ConcurrentHashMap.newKeySet();
  private @Nullable Journal archive;

  /** One session's entries, valid while its log has this size. */
  private record SessionEntries(String session, long logBytes, List<LedgerEntry> entries) {}

  public Ledger(Home home, ConfigFile config, Clock clock) {
    this.home = home;
    this.config = config;
    this.clock = clock;
  }

  /** Today's date in the daemon's time zone. */
  public LocalDate today() {
    return SharedCaps.dayOf(clock.wall());
  }

  /** Must be called for each session that starts or is resumed. */
  public void track(String id) {
    started.add(id);
  }

  /** An entry that was recorded without a cost gets a cost as soon as its model has a price. */
  synchronized List<LedgerEntry> entries() {
    refresh();
    Config settings = config.lastValid();
    return Stream.concat(
            stopped.values().stream(), running.values().stream().map(UsageReader::entries))
        .flatMap(List::stream)
        .map(
            entry ->
                entry.usage().costUsd() != null
                    ? entry
                    : entry.usage().totalTokens() == 0
                            && entry.usage().cacheReadTokens() == 0
                            && !entry.runtime().equals(Engine.LIVE)
                        ? entry.costing(BigDecimal.ZERO)
                        : settings
                            .price(modelOf(entry))
                            .map(price -> entry.costing(price.of(entry.usage())))
                            .orElse(entry))
        .toList();
  }

  static String modelOf(LedgerEntry entry) {
    return requireNonNullElse(entry.model(), entry.runtime());
  }

  /** Saves a stopped session's entries permanently, before its folder is deleted. */
  public synchronized void archive(String id) {
    Journal journal = refresh();
    try {
      journal.append(
          List.of(Json.write(new SessionEntries(id, 0, stopped.getOrDefault(id, List.of())))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Journal refresh() {
    Journal journal = archive == null ? load() : archive;
    archive = journal;
    for (String id : List.copyOf(started)) {
      started.remove(id);
      stopped.remove(id);
      running.computeIfAbsent(id, _ -> new UsageReader(file(id, "log.jsonl")));
    }
    for (Map.Entry<String, UsageReader> session : List.copyOf(running.entrySet())) {
      if (!session.getValue().readNewLines()) {
        markStopped(session.getKey(), session.getValue());
      }
    }
    return journal;
  }

  private Journal load() {
    for (String id : requireNonNullElse(home.sessions().toFile().list(), new String[0])) {
      summary(id).ifPresentOrElse(saved -> stopped.put(id, saved.entries()), () -> started.add(id));
    }
    try {
      if (Files.notExists(home.ledger())) {
        return Journal.create(home.ledger());
      }
      return Journal.open(
          home.ledger(),
          line -> {
            SessionEntries saved = Json.read(line, SessionEntries.class);
            stopped.putIfAbsent(saved.session(), saved.entries());
          });
    } catch (IOException | UncheckedIOException e) {
      throw Refusal.failed(
          home.ledger() + " cannot be read, so what has been spent is not known",
          "Fix the damaged line, or move the file away.");
    }
  }

  private Optional<SessionEntries> summary(String id) {
    try {
      return Optional.of(
              Json.MAPPER.readValue(file(id, "ledger.json").toFile(), SessionEntries.class))
          .filter(saved -> saved.logBytes() == file(id, "log.jsonl").toFile().length());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private void markStopped(String id, UsageReader reader) {
    running.remove(id);
    stopped.put(id, reader.entries());
    try {
      if (reader.logBytes() > 0 && !reader.entries().isEmpty()) {
        PrivateFiles.writeCache(
            file(id, "ledger.json"),
            Json.write(new SessionEntries(id, reader.logBytes(), reader.entries())));
      }
    } catch (IOException e) {
      // The log will be read again next time.
    }
  }

  private Path file(String id, String name) {
    return home.sessions().resolve(id).resolve(name);
  }
}
