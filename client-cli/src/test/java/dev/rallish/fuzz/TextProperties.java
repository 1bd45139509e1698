package dev.rallish.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.text.Amount;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;

final class TextProperties {
  /** One secret starts another, one overlaps it, and one is a part of the mask. */
  private static final Map<String, String> VARIABLES =
      Map.of(
          "A_KEY", "correct horse",
          "B_KEY", "correct horse battery",
          "C_KEY", "battery staple",
          "D_KEY", "redacted] too",
          "HTTPS_PROXY", "http://me:pw@proxy.test",
          "DATABASE_URL", "postgres://app:tr0ub4dor%263@db.test/app");

  private static final Redactor REDACTOR = new Environment(VARIABLES).redactor();

  private TextProperties() {}

  static void anAmountIsItsDigits(Input input) {
    String text = input.text();
    String spelled =
        text.strip()
            .toLowerCase(Locale.ROOT)
            .replace("_", "")
            .replace("k", "e3")
            .replace("m", "e6");
    Amount.parse(text).ifPresent(amount -> assertThat(amount).isEqualByComparingTo(spelled));
    Amount.parseWhole(text)
        .ifPresent(whole -> assertThat(BigDecimal.valueOf(whole)).isEqualByComparingTo(spelled));

    long thousands = input.below(Integer.MAX_VALUE);
    assertThat(Amount.parseWhole(thousands + input.oneOf(List.of("000", "_000", "k", "K "))))
        .contains(thousands * 1_000);
  }

  static void anyEncodingGivesTheSameText(Input input) throws IOException {
    String text;
    try {
      text = read(input.bytes());
    } catch (Refusal e) {
      assertThat(e).hasMessageMatching("file:\\d+: this is not UTF-8 or UTF-16 text");
      return;
    }
    assertThat(text).doesNotContain("\r", "\0");
    String saved = "\uFEFF" + text.replace("\n", input.oneOf(List.of("\n", "\r\n", "\r")));
    assertThat(read(saved.getBytes(input.oneOf(List.of(UTF_8, UTF_16LE, UTF_16BE)))))
        .isEqualTo(text);
  }

  private static String read(byte[] bytes) throws IOException {
    return TextFile.read(new ByteArrayInputStream(bytes), "file", 1 << 20);
  }

  static void aClipFitsAndSplitsNoCharacter(Input input) {
    String text = input.text();
    int max = input.below(text.length() + 5);
    String head = Clip.head(text, max);
    String tail = Clip.tail(text, max);
    String line = Clip.line(text, max);
    String bytes = Clip.tailBytes(text, max);

    for (String clip : List.of(head, tail, line, bytes)) {
      assertThat(clip)
          .hasSizeLessThanOrEqualTo(max)
          .isEqualTo(new String(clip.getBytes(UTF_8), UTF_8));
    }
    assertThat(bytes.getBytes(UTF_8)).hasSizeLessThanOrEqualTo(max);
    assertThat(line).doesNotContain("\n");
    assertThat(text)
        .startsWith(head.replaceFirst("\\.{1,3}\\z", ""))
        .endsWith(tail.replaceFirst("^\\.{1,3}", ""))
        .endsWith(bytes);
  }

  static void onlyAClosingBlockReports(Input input) {
    String text = input.text();
    assertThat(report(text).summary()).hasSizeLessThanOrEqualTo(16_000);
    assertThat(text).contains(ReportBlock.proseOf(text));
    assertThat(report(text + "\nThat was a quote."))
        .extracting(Report::status, Report::verdict, Report::handoffTo)
        .containsExactly(Report.Status.CONTINUE, null, null);

    var own = new Report("s", Report.Status.BLOCKED, Report.Verdict.REJECT, "b", "<" + text + ">");
    assertThat(report(text + "\n```rallish\n" + Json.write(own) + "\n```\n")).isEqualTo(own);
  }

  private static Report report(String message) {
    return ReportBlock.in(message, UnaryOperator.identity()).report();
  }

  static void noSecretShowsHoweverItIsSplit(Input input) {
    String text = input.text();
    String whole = REDACTOR.redact(text);
    assertThat(whole)
        .doesNotContain("correct horse", "battery staple", ":pw@", "tr0ub4dor%263", "tr0ub4dor&3");

    Redactor.Chunks chunks = REDACTOR.chunks();
    var shown = new StringBuilder();
    for (int start = 0; start < text.length(); ) {
      int end = Math.min(text.length(), start + 1 + input.below(20));
      shown.append(chunks.next(text.substring(start, end)));
      start = end;
    }
    assertThat(shown + chunks.flush()).isEqualTo(whole);
  }
}
