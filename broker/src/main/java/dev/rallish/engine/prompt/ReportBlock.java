package dev.rallish.engine.prompt;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The report at the end of an agent's message. Only a block that ends the message counts, so a
 * block that is quoted, or repeated from the prompt, is ignored.
 *
 * @param problem why the report could not be read as written
 */
public record ReportBlock(Report report, @Nullable String problem) {
  private static final int MAX_SUMMARY_CHARS = 16_000;
  private static final int FALLBACK_SUMMARY_CHARS = 2_000;
  private static final String FENCE = "```";
  private static final Pattern OPENING = Pattern.compile("(?m)^ {0,3}```rallish[ \\t]*\\r?\\n");

  /** Models put real line breaks in strings, and commas after the last key. */
  private static final ObjectReader LENIENT =
      Json.MAPPER
          .reader()
          .with(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .with(JsonReadFeature.ALLOW_TRAILING_COMMA);

  /** Reads the report, and passes each of its texts through {@code clean}. */
  public static ReportBlock in(String message, UnaryOperator<String> clean) {
    String text = message.stripTrailing();
    Optional<MatchResult> opening = OPENING.matcher(text).results().reduce((_, last) -> last);
    if (opening.isEmpty()) {
      boolean misplaced = text.endsWith(FENCE) && text.contains(FENCE + "rallish");
      return new ReportBlock(
          Report.of(summaryOf(clean.apply(text))),
          misplaced ? "its opening fence was not on a line of its own" : null);
    }
    String prose = summaryOf(clean.apply(text.substring(0, opening.get().start())));
    String rest = text.substring(opening.get().end());
    if (!rest.endsWith(FENCE)) {
      return new ReportBlock(
          Report.of(summaryOf(clean.apply(text))),
          "its block was not the last thing in the message");
    }
    try {
      JsonNode json = LENIENT.readTree(rest.substring(0, rest.length() - FENCE.length()));
      if (json.isObject()) {
        return of(json, prose, clean);
      }
    } catch (JsonProcessingException | NumberFormatException e) {
      // Reported below. NumberFormatException is for an exponent that is too large.
    }
    return new ReportBlock(
        Report.of(summaryOf(clean.apply(text))), "its block did not hold exactly one JSON object");
  }

  /** The message without its final report block. */
  public static String proseOf(String message) {
    String text = message.strip();
    return OPENING
        .matcher(text)
        .results()
        .reduce((_, last) -> last)
        .filter(
            opening -> text.endsWith(FENCE) && in(text, UnaryOperator.identity()).problem() == null)
        .map(opening -> text.substring(0, opening.start()).strip())
        .orElse(text);
  }

  private static ReportBlock of(JsonNode json, String prose, UnaryOperator<String> clean) {
    var problems = new ArrayList<String>();
    Report.Status status =
        choice(json, "status", Report.Status.class, problems).orElse(Report.Status.CONTINUE);
    Report.Verdict verdict = choice(json, "verdict", Report.Verdict.class, problems).orElse(null);
    var report =
        new Report(
            text(json, "summary")
                .map(clean)
                .map(summary -> Clip.head(summary, MAX_SUMMARY_CHARS))
                .orElse(prose),
            status,
            verdict,
            text(json, "handoff_to").map(clean).map(role -> Clip.line(role, 60)).orElse(null),
            text(json, "scratch").map(clean).orElse(null));
    Report whole = new TeamKeys(clean, problems).add(report, json);
    return new ReportBlock(
        whole,
        problems.isEmpty() ? null : String.join(", and ", problems.stream().distinct().toList()));
  }

  static <E extends Enum<E>> Optional<E> choice(
      JsonNode json, String key, Class<E> type, List<String> problems) {
    Optional<String> word = text(json, key);
    Optional<E> known =
        Arrays.stream(type.getEnumConstants())
            .filter(each -> each.name().equalsIgnoreCase(word.orElse("")))
            .findFirst();
    if (word.isPresent() && known.isEmpty()) {
      problems.add(
          "its "
              + key
              + " was not "
              + Words.list(Arrays.stream(type.getEnumConstants()).map(Json::word).toList(), "or"));
    }
    return known;
  }

  private static Optional<String> text(JsonNode json, String key) {
    return text(json.path(key));
  }

  static Optional<String> text(JsonNode value) {
    return Optional.of(value.isContainerNode() ? value.toString() : value.asText("").strip())
        .filter(text -> !text.isEmpty());
  }

  private static String summaryOf(String prose) {
    return Clip.tail(prose.strip(), FALLBACK_SUMMARY_CHARS);
  }
}
