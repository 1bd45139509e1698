package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Changes a sample in a few places, mostly so that it gets past the first check of its syntax. */
record Damage(RandomGenerator random, List<String> samples) {
  private static final List<String> PIECES =
      List.of(
          " ", "\t", "\n", "\r", "\r\n", "\n  ", "\0", "\u001b", "\u001b[", "\u007f", "\u0085",
          "\u009b", "\u00a0", "\u2028", "\u202e", "\uFEFF", "\uFFFE", "é", "한", "😀", "e\u0301",
          "\"", "'", "\\", "\\U", "`", "```", ":", ": ", ",", "#", " # c", "- ", "? ", "|", ">",
          "<", "[", "]", "{", "}", "&a ", "*a", "!t ", "---\n", "...\n", "%", "=", "@", "$(", ";",
          "_", ".", "-", "0", "9", "k");
  private static final List<String> VALUES =
      List.of(
          "null",
          "true",
          "0",
          "-1",
          "0.5",
          "30.0",
          "401",
          "429",
          "2147483648",
          "9223372036854775807",
          "-9223372036854775808",
          "1e30",
          "1e999",
          "1e-999999999",
          "1e99999999999",
          "\"\"",
          "\"-1\"",
          "\"\\u0000\"",
          "\"\\ud800\"",
          "\"../..\"",
          "[]",
          "{}",
          "[null]",
          "[[]]",
          "{\"a\":{}}");

  /** A value after a colon, in JSON or YAML. Of a list or an object, only one with none inside. */
  private static final Pattern VALUE =
      Pattern.compile(": ?(?=(\"[^\"\\n]*+\"|[\\w.-]++|\\[[^\\[\\]\\n]*+]|\\{[^{}\\n]*+}))");

  byte[] to(String sample) {
    String text = sample;
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      text = change(text);
    }
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length > 0 && random.nextInt(12) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    return bytes;
  }

  private String change(String text) {
    List<MatchResult> values = VALUE.matcher(text).results().toList();
    if (!values.isEmpty() && random.nextBoolean()) {
      MatchResult value = pick(values);
      return splice(text, value.start(1), value.end(1), pick(VALUES));
    }
    int from = random.nextInt(text.length() + 1);
    int to = Math.min(text.length(), from + random.nextInt(12));
    int line = text.lastIndexOf('\n', from - 1) + 1;
    return switch (random.nextInt(6)) {
      case 0 -> splice(text, from, to, "");
      case 1 -> splice(text, from, to, text.substring(from, to).repeat(2 + random.nextInt(40)));
      case 2 -> splice(text, line, line, pick(pick(samples).lines().toList()) + "\n");
      case 3 -> splice(text, line, Math.max(line, text.indexOf('\n', from) + 1), "");
      default -> splice(text, from, from, pick(PIECES));
    };
  }

  private static String splice(String text, int from, int to, String piece) {
    return text.substring(0, from) + piece + text.substring(to);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
