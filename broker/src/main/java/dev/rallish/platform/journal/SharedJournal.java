package dev.rallish.platform.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.rallish.platform.files.AtomicFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A journal that git, editors and other daemons also write. Each poll compares the file's bytes
 * with those of the previous poll, because an edit may change neither the size nor the time. Only
 * one thread may use it at a time.
 */
public final class SharedJournal {
  private final Path file;
  private final int maxBytes;
  private final ByteBuffer chunk = ByteBuffer.allocateDirect(64 << 10);
  private byte[] seen = new byte[0];

  /** The offset where the last complete line of {@link #seen} ends. */
  private int end;

  /**
   * The result of a poll.
   *
   * @param fromStart whether these are all lines of the file, and not only those added since the
   *     last poll
   * @param tail the bytes after the last line end. The next update includes them again
   */
  public record Update(boolean fromStart, List<ByteBuffer> lines, ByteBuffer tail) {}

  public SharedJournal(Path file, int maxBytes) {
    this.file = file;
    this.maxBytes = maxBytes;
  }

  /** Empty if nothing has changed. A missing file has no lines. */
  public Optional<Update> poll() throws IOException {
    if (unchanged()) {
      return Optional.empty();
    }
    byte[] now = bytes();
    boolean anew = end == 0 || now.length < end || !Arrays.equals(now, 0, end, seen, 0, end);
    var lines = new ArrayList<ByteBuffer>();
    int start = anew ? 0 : end;
    for (int i = start; i < now.length; i++) {
      if (now[i] == '\n') {
        lines.add(ByteBuffer.wrap(now, start, i - start));
        start = i + 1;
      }
    }
    seen = now;
    end = start;
    return Optional.of(new Update(anew, lines, ByteBuffer.wrap(now, end, now.length - end)));
  }

  /** Compares in chunks, because most polls find nothing new and need no copy. */
  private boolean unchanged() throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      if (channel.size() != seen.length) {
        return false;
      }
      int at = 0;
      for (int count = channel.read(chunk.clear());
          count > 0;
          count = channel.read(chunk.clear())) {
        if (at + count > seen.length
            || chunk.flip().mismatch(ByteBuffer.wrap(seen, at, count)) >= 0) {
          return false;
        }
        at += count;
      }
      return at == seen.length;
    } catch (NoSuchFileException e) {
      return seen.length == 0;
    }
  }

  private byte[] bytes() throws IOException {
    try {
      if (Files.size(file) > maxBytes) {
        throw new FileSystemException(
            file.toString(), null, "it is larger than " + (maxBytes >> 20) + " MB");
      }
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      return new byte[0];
    }
  }

  /** Makes the next poll return all lines. */
  public void reset() {
    seen = new byte[0];
    end = 0;
  }

  /** The file's size at the last poll. */
  public int size() {
    return seen.length;
  }

  /**
   * Appends lines and syncs them. The file must be unchanged since the last poll.
   *
   * @param torn true if the tail is an incomplete line, which is moved to a separate file; false if
   *     it lacks only the line end
   * @throws Journal.Changed if the file has changed since the last poll
   */
  public void append(List<String> lines, boolean torn) throws IOException {
    if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
      Files.createFile(file);
      AtomicFiles.syncFolder(requireNonNull(file.getParent()));
    }
    if (torn) {
      requireUnchanged();
      new Journal(file, end).moveIncompleteTail();
    }
    boolean lacksLineEnd = !torn && end < seen.length;
    new Journal(file, torn ? end : seen.length)
        .append(lacksLineEnd ? Stream.concat(Stream.of(""), lines.stream()).toList() : lines);
  }

  /** Replaces the file in one step. The parameters are those of {@link #append}. */
  public void rewrite(List<String> lines, boolean torn) throws IOException {
    AtomicFiles.replace(
        file,
        lines.stream().map(line -> line + "\n").collect(joining()).getBytes(UTF_8),
        file.resolveSibling(file.getFileName() + ".draft"),
        () -> {
          requireUnchanged();
          if (torn) {
            new Journal(file, end).moveIncompleteTail();
          }
        });
  }

  private void requireUnchanged() throws IOException {
    if (!unchanged()) {
      throw new Journal.Changed(file);
    }
  }
}
