package dev.rallish.platform.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a file that a person saved: UTF-8 or UTF-16, with any byte-order mark and line ends. */
public final class TextFile {
  private TextFile() {}

  /** Reads the file, or throws a {@link Refusal} that says what is wrong. */
  public static String read(Path file, int maxBytes) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString(), maxBytes);
    } catch (NoSuchFileException e) {
      throw Refusal.invalid(file + " does not exist", "Check the path.");
    } catch (IOException e) {
      throw Refusal.invalid(
          file + " cannot be read",
          "Check that it is a file, and that you have permission to read it.");
    }
  }

  /** Reads the stream. Error messages refer to it as {@code name}. */
  public static String read(InputStream in, String name, int maxBytes) throws IOException {
    byte[] bytes = in.readNBytes(maxBytes + 1);
    if (bytes.length > maxBytes) {
      throw Refusal.invalid(
          name + " is larger than " + maxBytes / 1024 + " KB",
          "Shorten it, or check that it is the right file.");
    }
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    boolean malformed =
        charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (malformed || text.indexOf('\0') >= 0) {
      long line =
          1 + text.chars().takeWhile(each -> each != 0).filter(each -> each == '\n').count();
      throw Refusal.invalid(
          name + ":" + line + ": this is not UTF-8 or UTF-16 text", "Save the file as UTF-8.");
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  public static Charset charsetOf(byte[] bytes) {
    int first = bytes.length < 2 ? 1 : bytes[0] & 0xFF;
    int second = bytes.length < 2 ? 1 : bytes[1] & 0xFF;
    if ((first == 0xFE && second == 0xFF) || first == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return (first == 0xFF && second == 0xFE) || second == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
