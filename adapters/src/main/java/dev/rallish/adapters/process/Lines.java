package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;

/** Splits a pipe into lines of bounded size. Bytes that are not UTF-8 become U+FFFD. */
public final class Lines {
  /** For a protocol's messages. Tool results of several megabytes stay whole. */
  public static final int MESSAGE_BYTES = 8 << 20;

  /** For plain output. It is small, because many processes may print endless lines at once. */
  public static final int TEXT_BYTES = 64 << 10;

  private static final int MAX_CHARACTER_BYTES = 4;
  private static final Logger LOG = System.getLogger(Lines.class.getName());

  private Lines() {}

  /** Reads a protocol's messages. */
  public static void drain(InputStream pipe, Consumer<String> consumer) {
    drain(pipe, MESSAGE_BYTES, consumer);
  }

  /**
   * Reads to the end, even if the consumer throws. Each line keeps its line end, and one of more
   * than {@code maxBytes} arrives in pieces.
   */
  public static void drain(InputStream pipe, int maxBytes, Consumer<String> consumer) {
    var line = new ByteArrayOutputStream();
    byte[] buffer = new byte[8192];
    try (pipe) {
      for (int count = pipe.read(buffer); count >= 0; count = pipe.read(buffer)) {
        int start = 0;
        for (int i = 0; i < count; i++) {
          int room = maxBytes - (line.size() + i - start);
          boolean continues = (buffer[i] & 0xC0) == 0x80;
          if (room == 0 || (room < MAX_CHARACTER_BYTES && buffer[i] < 0 && !continues)) {
            line.write(buffer, start, i - start);
            line = deliver(line, consumer);
            start = i;
          }
          if (buffer[i] == '\n') {
            line.write(buffer, start, i + 1 - start);
            line = deliver(line, consumer);
            start = i + 1;
          }
        }
        line.write(buffer, start, count - start);
      }
    } catch (IOException e) {
      // The pipe was closed during a read. That counts as the end of the output.
    }
    if (line.size() > 0) {
      deliver(line, consumer);
    }
  }

  /** Returns a new buffer, so that one long line does not keep its memory. */
  private static ByteArrayOutputStream deliver(
      ByteArrayOutputStream line, Consumer<String> consumer) {
    try {
      consumer.accept(line.toString(UTF_8));
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "A line of a child's output could not be handled", e);
    }
    return new ByteArrayOutputStream();
  }
}
