package dev.rallish.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.LedgerEntry;
import dev.rallish.contract.Usage;
import dev.rallish.engine.session.Baton;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.LogEntry;
import dev.rallish.platform.journal.Journal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one session's log into ledger entries, continuing where the last read stopped. Not
 * thread-safe.
 */
final class UsageReader {
  private final Path log;
  private final List<LedgerEntry> recorded = new ArrayList<>();
  private @Nullable Session session;
  private Event.@Nullable TurnStarted started;
  private String task = "";
  private long offset;
  private boolean damaged;

  UsageReader(Path log) {
    this.log = log;
  }

  /** The same text in the same project is the same task, even when it is run again or forked. */
  static String taskOf(Plan plan) {
    return Clip.line(plan.task(), 40)
        + " #"
        + Hashes.sha256((projectOf(plan) + "\0" + plan.task().strip()).getBytes(UTF_8))
            .substring(0, 12);
  }

  static @Nullable String projectOf(Plan plan) {
    return plan.place() == null ? null : plan.place().repo();
  }

  /** Returns whether the session is still running. */
  boolean readNewLines() {
    try {
      offset = Journal.openReadOnly(log).read(offset, this::process);
    } catch (IOException e) {
      return false;
    }
    return !damaged && session != null && session.running();
  }

  private void process(String line) {
    try {
      if (!damaged) {
        process(LogEntry.parse(line));
      }
    } catch (RuntimeException e) {
      // The earlier lines still count. The store reports the damage.
      damaged = true;
    }
  }

  private void process(LogEntry entry) {
    Session before = session;
    if (before == null) {
      session = Session.start((Event.Created) entry.event(), entry.now().at());
      task = taskOf(session.plan());
      return;
    }
    switch (entry.event()) {
      case Event.TurnStarted e -> started = e;
      case Event.TurnFinished e -> addEntry(before, entry, "finished", e.usage());
      case Event.TurnAborted e -> addEntry(before, entry, "aborted", e.usage());
      case Event.ScratchCompacted e when e.usage().totalTokens() > 0 ->
          addEntry(before, entry, "compaction", e.usage());
      default -> {}
    }
    session = before.apply(entry.event(), entry.now());
  }

  private void addEntry(Session before, LogEntry entry, String outcome, Usage usage) {
    recorded.add(entry(before, entry.now().at(), outcome, usage));
    started = null;
  }

  private LedgerEntry entry(Session at, Instant time, String outcome, Usage usage) {
    Engine summarizer =
        at.baton().stage() == Baton.Stage.JUDGING ? at.plan().rules().summarizeWith() : null;
    Engine engine = summarizer != null ? summarizer : at.engine(at.baton().holder());
    return new LedgerEntry(
        time,
        projectOf(at.plan()),
        task,
        at.id(),
        summarizer != null ? at.baton().turns() : at.baton().turn(),
        summarizer != null ? "summarizer" : at.baton().holder(),
        engine.runtime(),
        at.spend().model() != null ? at.spend().model() : engine.model(),
        outcome,
        usage,
        started != null && started.notional(),
        started == null ? Map.of() : started.layers());
  }

  /** Includes what the attempt under way has used so far. */
  List<LedgerEntry> entries() {
    Session now = session;
    return now == null || now.spend().open().equals(Usage.NONE)
        ? recorded
        : Stream.concat(
                recorded.stream(),
                Stream.of(entry(now, now.metadata().updatedAt(), "open", now.spend().open())))
            .toList();
  }

  long logBytes() {
    return offset;
  }
}
