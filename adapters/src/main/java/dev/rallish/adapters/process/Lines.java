package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;

/** Splits a pipe into lines of bounded size. Bytes that are not UTF-8 become U+FFFD. */
public final class Lines {
  /** A longer line arrives in pieces. Tool results of several megabytes stay whole. */
  static final int MAX_CHARS = 8 << 20;

  private static final Logger LOG = System.getLogger(Lines.class.getName());

  private Lines() {}

  /** Reads to the end, whatever the consumer throws. Each line keeps its line end. */
  public static void drain(InputStream pipe, Consumer<String> consumer) {
    var line = new StringBuilder();
    char[] buffer = new char[8192];
    try (Reader reader = new InputStreamReader(pipe, UTF_8)) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        int start = 0;
        for (int i = 0; i < count; i++) {
          boolean full =
              line.length() + i - start >= MAX_CHARS && !Character.isHighSurrogate(buffer[i]);
          if (buffer[i] == '\n' || full) {
            deliver(line.append(buffer, start, i + 1 - start), consumer);
            line = new StringBuilder();
            start = i + 1;
          }
        }
        line.append(buffer, start, count - start);
      }
    } catch (IOException e) {
      // The pipe closed under us, which is an end like any other.
    }
    if (!line.isEmpty()) {
      deliver(line, consumer);
    }
  }

  private static void deliver(StringBuilder line, Consumer<String> consumer) {
    try {
      consumer.accept(line.toString());
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "A line of a child's output could not be handled", e);
    }
  }
}
