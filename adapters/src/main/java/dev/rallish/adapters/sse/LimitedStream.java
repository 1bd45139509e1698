package dev.rallish.adapters.sse;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** A stream that fails once too much has been read, so that a peer cannot fill the memory. */
public final class LimitedStream extends FilterInputStream {
  private final int maxBytes;
  private long count;

  /** The limit was exceeded. */
  public static final class TooLong extends IOException {
    TooLong(int maxBytes) {
      super("it sent more than " + (maxBytes >> 20) + " MB");
    }
  }

  public LimitedStream(InputStream in, int maxBytes) {
    super(in);
    this.maxBytes = maxBytes;
  }

  void resetCount() {
    count = 0;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read = in.read(bytes, offset, length);
    count += Math.max(0, read);
    if (count > maxBytes) {
      throw new TooLong(maxBytes);
    }
    return read;
  }
}
