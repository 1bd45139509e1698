package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import dev.rallish.contract.Json;
import dev.rallish.repo.board.rules.Change;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.DateTimeException;
import java.util.List;
import java.util.Optional;

/** Converts between a board's lines and changes. */
final class BoardLines {
  /** The format that this version writes, and the newest that it reads. */
  private static final int FORMAT = 1;

  /** Git's conflict markers. Ignoring them has the same result as a union merge. */
  private static final List<String> CONFLICT_MARKS =
      List.of("<<<<<<<", "=======", ">>>>>>>", "|||||||");

  private static final ObjectReader READER =
      Json.MAPPER
          .rebuild()
          .registerSubtypes(Change.class.getPermittedSubclasses())
          .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
          .build()
          .readerFor(Change.class);

  private static final String LINE_PREFIX = "{\"v\":" + FORMAT + ",";

  private BoardLines() {}

  static String write(Change change) {
    return LINE_PREFIX + Json.write(change).substring(1);
  }

  /**
   * The line without a byte-order mark or white space around it.
   *
   * @throws IllegalArgumentException with the reason, as {@link #read} does
   */
  static String text(ByteBuffer line) {
    String text =
        new String(line.array(), line.arrayOffset() + line.position(), line.remaining(), UTF_8);
    try {
      if (text.indexOf('\uFFFD') >= 0) {
        UTF_8.newDecoder().decode(line.duplicate());
      }
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("it is not UTF-8 text", e);
    }
    return (text.startsWith("\uFEFF") ? text.substring(1) : text).strip();
  }

  /** Empty for a blank line or a conflict marker. */
  static Optional<Change> read(String line) {
    if (!line.startsWith("{")
        && (line.isEmpty() || CONFLICT_MARKS.stream().anyMatch(line::startsWith))) {
      return Optional.empty();
    }
    try {
      if (line.startsWith(LINE_PREFIX)) {
        // With the type first, Jackson need not buffer the line.
        return Optional.of(READER.readValue("{".concat(line.substring(LINE_PREFIX.length()))));
      }
      requireKnownFormat(Json.MAPPER.readTree(line));
      return Optional.of(READER.readValue(line));
    } catch (InvalidTypeIdException e) {
      throw new IllegalArgumentException("its \"type\" is missing or not known", e);
    } catch (JsonMappingException e) {
      throw new IllegalArgumentException(reason(e), e);
    } catch (JsonProcessingException | NumberFormatException | DateTimeException e) {
      throw new IllegalArgumentException("it is not a line of JSON", e);
    }
  }

  private static void requireKnownFormat(JsonNode line) {
    if (!line.isObject()) {
      throw new IllegalArgumentException("it is not a JSON object");
    }
    if (line.path("v").asInt() > FORMAT) {
      throw new NewerFormat(line.path("v").asInt());
    }
  }

  private static String reason(JsonMappingException e) {
    if (e instanceof ValueInstantiationException && e.getCause() != null) {
      return String.valueOf(e.getCause().getMessage());
    }
    return e.getPath().isEmpty() || e.getCause() instanceof JsonParseException
        ? "it is not a line of JSON"
        : "its \"" + e.getPath().getFirst().getFieldName() + "\" does not have the right form";
  }

  /** Whether a last line that cannot be read was cut short by a crash, and not mistyped. */
  static boolean isIncomplete(ByteBuffer tail) {
    try (JsonParser parser = Json.MAPPER.getFactory().createNonBlockingByteArrayParser()) {
      byte[] bytes = new byte[tail.remaining()];
      tail.duplicate().get(bytes);
      int end = bytes.length;
      // A power cut can leave zeros in place of what was being written.
      while (end > 0 && bytes[end - 1] == 0) {
        end--;
      }

      ((ByteArrayFeeder) parser.getNonBlockingInputFeeder()).feedInput(bytes, 0, end);
      while (parser.nextToken() != JsonToken.NOT_AVAILABLE) {
        if (parser.getParsingContext().inRoot()) {
          return end < bytes.length;
        }
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** A line that a later version of rallish wrote. */
  static final class NewerFormat extends IllegalArgumentException {
    NewerFormat(int format) {
      super("it is in board format " + format + ", and this rallish reads up to " + FORMAT);
    }
  }
}
