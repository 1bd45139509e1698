package dev.rallish.adapters.process;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;

/** A stream that records when it last delivered bytes, even those of an unfinished line. */
final class MonitoredStream extends FilterInputStream {
  private final Tail end = new Tail(16);
  private volatile long lastAt = System.nanoTime();

  MonitoredStream(InputStream pipe) {
    super(pipe);
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count = in.read(bytes, offset, length);
    if (count > 0) {
      lastAt = System.nanoTime();
      int kept = Math.min(count, 16);
      end.append(new String(bytes, offset + count - kept, kept, StandardCharsets.ISO_8859_1));
    }
    return count;
  }

  boolean quietFor(Duration time) {
    return System.nanoTime() - lastAt >= time.toNanos();
  }

  boolean endsWith(String ascii) {
    return end.toString().endsWith(ascii);
  }
}
