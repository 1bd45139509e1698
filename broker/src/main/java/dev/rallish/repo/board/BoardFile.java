package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Compaction;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.journal.Journal;
import dev.rallish.platform.journal.SharedJournal;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** One board's file. A change locks the file, reads it, decides, appends and syncs. Thread-safe. */
public final class BoardFile {
  /** A size that fits easily in the daemon's memory: about 50,000 tasks. */
  static final int MAX_BYTES = 24 << 20;

  private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(10);

  /** Git and editors do not take the lock. */
  private static final int TRIES = 3;

  private final BoardLocation location;
  private final InstantSource clock;
  private final Set<Runnable> listeners = ConcurrentHashMap.newKeySet();
  private final SharedJournal journal;
  private Board boardOfCompleteLines = Board.EMPTY;
  private int completeLines;
  private Board board = Board.EMPTY;
  private boolean torn;

  /** Computes the changes for a request from the current board. It may be called more than once. */
  public interface Decision {
    List<? extends Change> on(Board board, Instant now);
  }

  /** The changes that were made, and the board with them. */
  public record Changed(List<? extends Change> changes, Board board) {}

  private interface WriteAction<T> {
    T call() throws IOException;
  }

  BoardFile(BoardLocation location, InstantSource clock) {
    this.location = location;
    this.clock = clock;
    this.journal = new SharedJournal(location.file(), MAX_BYTES);
  }

  public BoardLocation location() {
    return location;
  }

  /** The board as its file has it now. */
  public synchronized Board read() {
    location.refuseLinks();
    try {
      Optional<SharedJournal.Update> news = journal.poll();
      if (news.isPresent()) {
        applyUpdate(news.get());
        listeners.forEach(Runnable::run);
      }
      return board;
    } catch (IOException e) {
      throw DiskErrors.refusal(e);
    } catch (Refusal e) {
      reset();
      throw e;
    }
  }

  private void reset() {
    journal.reset();
    boardOfCompleteLines = Board.EMPTY;
    board = Board.EMPTY;
    completeLines = 0;
    torn = false;
  }

  private void applyUpdate(SharedJournal.Update update) {
    int number = update.fromStart() ? 0 : completeLines;
    var changes = new ArrayList<Change>();
    for (ByteBuffer line : update.lines()) {
      change(line, ++number).ifPresent(changes::add);
    }
    completeLines = number;
    boardOfCompleteLines = (update.fromStart() ? Board.EMPTY : boardOfCompleteLines).with(changes);
    torn = false;
    try {
      board = boardOfCompleteLines.with(change(update.tail(), number + 1).stream().toList());
    } catch (Refusal e) {
      if (!BoardLines.isIncomplete(update.tail())) {
        throw e;
      }
      torn = true;
      board = boardOfCompleteLines;
    }
  }

  private Optional<Change> change(ByteBuffer line, int number) {
    try {
      return BoardLines.read(BoardLines.text(line));
    } catch (IllegalArgumentException e) {
      throw Refusal.invalid(
          location.file() + ":" + number + ": this line cannot be read: " + e.getMessage(),
          e instanceof BoardLines.NewerFormat
              ? "Upgrade rallish."
              : "Fix or delete the line, and save the file as UTF-8. Nothing was changed.");
    }
  }

  /** Returns once the changes are on disk. No other change comes between deciding and writing. */
  public Changed change(Decision decision) {
    return locked(
        () -> {
          List<? extends Change> changes = decision.on(read(), now());
          if (!changes.isEmpty()) {
            append(changes.stream().map(BoardLines::write).toList());
          }
          return new Changed(changes, changes.isEmpty() ? board : read());
        });
  }

  /** Returns what {@link #change} would return, without writing anything. */
  public Changed dryRun(Decision decision) {
    Board before = read();
    List<? extends Change> changes = decision.on(before, now());
    return new Changed(changes, before.with(changes));
  }

  private Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }

  private void append(List<String> lines) throws IOException {
    long more = lines.stream().mapToLong(line -> line.getBytes(UTF_8).length + 1).sum();
    if (journal.size() + more >= MAX_BYTES) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "the board would be larger than " + (MAX_BYTES >> 20) + " MB",
          "Make room with: rallish task compact");
    }
    if (journal.size() == 0) {
      location.initialize();
    }
    journal.append(lines, torn);
  }

  /**
   * Removes the lines that later lines have overridden. The other lines stay unchanged, so a merge
   * with a branch that still has the old lines gives the same board.
   */
  Compaction compact() {
    return locked(
        () -> {
          reset();
          Optional<SharedJournal.Update> news = journal.poll();
          try {
            news.ifPresent(this::applyUpdate);
            return news.isEmpty() ? new Compaction(0, 0) : compact(news.get());
          } finally {
            reset();
          }
        });
  }

  private Compaction compact(SharedJournal.Update update) throws IOException {
    var lines = new ArrayList<>(update.lines());
    if (!torn && update.tail().hasRemaining()) {
      lines.add(update.tail());
    }
    var kept = new LinkedHashMap<Change, String>();
    for (ByteBuffer line : lines) {
      String text = BoardLines.text(line);
      BoardLines.read(text)
          .filter(board::reliesOn)
          .ifPresent(change -> kept.putIfAbsent(change, text));
    }
    if (kept.size() < lines.size() || torn) {
      journal.rewrite(List.copyOf(kept.values()), torn);
    }
    return new Compaction(lines.size(), kept.size());
  }

  private <T> T locked(WriteAction<T> writeAction) {
    location.refuseLinks();
    try {
      Path lock = location.locks().resolve("tasks.lock");
      if (!Files.isDirectory(location.locks())) {
        Files.createDirectories(location.locks());
      }
      try (var _ = FileMutex.take(lock, LOCK_TIMEOUT).orElseThrow(() -> busy(lock))) {
        return withRetries(writeAction);
      }
    } catch (IOException e) {
      throw DiskErrors.refusal(e, location.root());
    }
  }

  private synchronized <T> T withRetries(WriteAction<T> writeAction) throws IOException {
    for (int i = 0; i < TRIES; i++) {
      try {
        return writeAction.call();
      } catch (Journal.Changed e) {
        // Decide again, with the file's new content.
      }
    }
    throw Refusal.notNow(
        "another program keeps writing " + location.file(), "Try again when it has finished.");
  }

  private static Refusal busy(Path lock) {
    return new Refusal(
        Refusal.Kind.BUSY,
        "another process has held the board's lock for " + LOCK_TIMEOUT.toSeconds() + " seconds",
        "Try again. To find the process: lsof " + Words.quoted(lock.toString()));
  }

  /**
   * Calls the listener whenever a read finds a change. The listener must not block. Run the
   * returned action to unsubscribe.
   */
  public Runnable listen(Runnable listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  boolean hasListeners() {
    return !listeners.isEmpty();
  }
}
