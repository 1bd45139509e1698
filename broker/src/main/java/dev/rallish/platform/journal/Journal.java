package dev.rallish.platform.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.platform.files.AtomicFiles;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.Consumer;

/** One append-only file. One thread appends at a time; any number read. */
public final class Journal {
  private static final int BUFFER_BYTES = 16 << 10;

  private final Path file;
  private volatile long size;

  /** Another program has changed the file since this journal last read or wrote it. */
  public static final class Changed extends IOException {
    Changed(Path file) {
      super(file + " was changed by another program. To read it again: rallish daemon stop");
    }
  }

  Journal(Path file, long size) {
    this.file = file;
    this.size = size;
  }

  /** Makes an empty journal whose name survives a power cut. */
  public static Journal create(Path file) throws IOException {
    Files.createFile(file);
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    }
    Path folder = requireNonNull(file.getParent());
    AtomicFiles.syncFolder(folder);
    AtomicFiles.syncFolder(requireNonNull(folder.getParent()));
    return new Journal(file, 0);
  }

  /**
   * Passes every complete line to {@code replay}. If that succeeds, an incomplete last line, which
   * was never acknowledged, is moved to a separate file.
   */
  public static Journal open(Path file, Consumer<String> replay) throws IOException {
    long length = Files.size(file);
    var journal = new Journal(file, length);
    journal.size = journal.read(0, replay);
    if (journal.size < length) {
      journal.moveIncompleteTail();
    }
    return journal;
  }

  /** Opens the journal for reading only. Its writer may be active. */
  public static Journal openReadOnly(Path file) throws IOException {
    return new Journal(file, Files.size(file));
  }

  /** Returns when the lines are on disk. If it throws, none of them is stored. */
  public void append(List<String> lines) throws IOException {
    ByteBuffer bytes = UTF_8.encode(String.join("\n", lines) + "\n");
    // The file is opened for each write, so an idle session holds no descriptor, and a deleted file
    // is noticed.
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      if (channel.size() != size) {
        throw new Changed(file);
      }
      long end = size;
      try {
        while (bytes.hasRemaining()) {
          end += channel.write(bytes, end);
        }
        channel.force(false);
      } catch (IOException e) {
        channel.truncate(size);
        throw e;
      }
      size = end;
    }
  }

  /** The bytes that are safely on disk. */
  public long size() {
    return size;
  }

  /**
   * Passes the complete lines from {@code offset} to the consumer, and returns the offset where
   * they end.
   */
  public long read(long offset, Consumer<String> lines) throws IOException {
    long limit = size;
    long end = offset;
    if (offset >= limit) {
      return end;
    }
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(offset);
      var line = new ByteArrayOutputStream();
      byte[] buffer = new byte[BUFFER_BYTES];
      for (long position = offset; position < limit; ) {
        int count = in.read(buffer, 0, (int) Math.min(buffer.length, limit - position));
        if (count < 0) {
          throw new EOFException(file + " was cut short");
        }
        int start = 0;
        for (int i = 0; i < count; i++) {
          if (buffer[i] == '\n') {
            line.write(buffer, start, i - start);
            lines.accept(line.toString(UTF_8));
            line.reset();
            start = i + 1;
            end = position + start;
          }
        }
        line.write(buffer, start, count - start);
        position += count;
      }
    }
    return end;
  }

  void moveIncompleteTail() throws IOException {
    Path torn = file.resolveSibling(file.getFileName() + ".torn");
    try (FileChannel channel =
            FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
        OutputStream aside =
            Files.newOutputStream(torn, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      Channels.newInputStream(channel.position(size)).transferTo(aside);
      aside.write('\n');
      channel.truncate(size).force(false);
    }
  }
}
