package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * What a property is tried on. Its choices follow from its bytes, so those alone repeat a failure.
 */
public final class Input {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final byte[] bytes;
  private final SplittableRandom random;

  Input(byte[] bytes) {
    this.bytes = bytes;
    this.random = new SplittableRandom(Arrays.hashCode(bytes));
  }

  public byte[] bytes() {
    return bytes.clone();
  }

  public String text() {
    return new String(bytes, UTF_8);
  }

  /** The lines that are JSON objects, which are all that a dialogue or a codec is given. */
  public List<JsonNode> objects() {
    var objects = new ArrayList<JsonNode>();
    for (String line : text().lines().filter(each -> each.startsWith("{")).toList()) {
      try {
        objects.add(JSON.readTree(line));
      } catch (JsonProcessingException e) {
        // The product skips such a line too.
      }
    }
    return objects;
  }

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** These bytes, a few at each read. */
  public InputStream trickle(byte[] all) {
    return new ByteArrayInputStream(all) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, 1 + below(7)));
      }

      @Override
      public synchronized int available() {
        return 0;
      }
    };
  }
}
