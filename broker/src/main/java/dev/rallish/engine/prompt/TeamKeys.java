package dev.rallish.engine.prompt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.TurnRequest;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the team-related keys of a report. Each text is cleaned and limited in length. */
public final class TeamKeys {
  private static final int MAX_MEMOS = 10;
  private static final int MAX_CHARS = 2_000;

  private final UnaryOperator<String> clean;
  private final List<String> problems;

  TeamKeys(UnaryOperator<String> clean, List<String> problems) {
    this.clean = clean;
    this.problems = problems;
  }

  /**
   * Reads a live seat's report, and refuses it if it has problems. A spawned agent is told about
   * such problems on its next turn instead.
   */
  public static Report of(TurnRequest request, UnaryOperator<String> clean) {
    Report report = request.report(clean);
    if (Stream.of(request.handoff(), request.delegate(), request.decisions(), request.learnings())
        .allMatch(Objects::isNull)) {
      return report;
    }
    var problems = new ArrayList<String>();
    report = new TeamKeys(clean, problems).add(report, Json.MAPPER.valueToTree(request));
    if (!problems.isEmpty()) {
      throw Refusal.invalid(
          "the report was not accepted: " + String.join(", and ", problems), "See docs/teams.md.");
    }
    return report;
  }

  Report add(Report report, JsonNode json) {
    return new Report(
        report.summary(),
        report.status(),
        report.verdict(),
        report.handoffTo(),
        report.scratch(),
        handoff(json.path("handoff")),
        question(json.path("delegate")),
        items(json, "decisions").flatMap(each -> decision(each).stream()).toList(),
        items(json, "learnings").flatMap(each -> text(what(each)).stream()).toList());
  }

  private Report.@Nullable Handoff handoff(JsonNode json) {
    String task = text(json.isObject() ? json.path("task") : json).orElse(null);
    String constraints = text(json.path("constraints")).orElse(null);
    return task == null && constraints == null ? null : new Report.Handoff(task, constraints);
  }

  private Report.@Nullable Question question(JsonNode json) {
    Optional<String> to = text(json.path("to"));
    Optional<String> question = text(json.path("question"));
    if (to.isPresent() && question.isPresent()) {
      return new Report.Question(Clip.line(to.get(), 60), question.get());
    }
    if (to.isPresent() || question.isPresent() || (!json.isObject() && text(json).isPresent())) {
      problems.add("its delegate was not an object with \"to\" and \"question\"");
    }
    return null;
  }

  private Optional<Report.Decision> decision(JsonNode json) {
    Optional<String> what = text(what(json));
    if (what.isEmpty() && json.isObject() && !json.isEmpty()) {
      problems.add("a decision had no \"what\"");
    }
    Report.Keep keep =
        ReportBlock.choice(json, "keep", Report.Keep.class, problems).orElse(Report.Keep.IF_MERGED);
    return what.map(each -> new Report.Decision(each, text(json.path("why")).orElse(null), keep));
  }

  private static JsonNode what(JsonNode item) {
    return item.isObject() ? item.path("what") : item;
  }

  private Stream<JsonNode> items(JsonNode json, String key) {
    JsonNode value = json.path(key);
    if (value.isArray() && value.size() > MAX_MEMOS) {
      problems.add("it had more than " + MAX_MEMOS + " " + key);
    }
    return value.isArray() ? value.valueStream().limit(MAX_MEMOS) : Stream.of(value);
  }

  /** Ignores "...", which is the placeholder in the prompt's example. */
  private Optional<String> text(JsonNode value) {
    return ReportBlock.text(value)
        .filter(text -> !List.of("...", "[]", "{}").contains(text))
        .map(clean)
        .map(text -> Clip.head(text, MAX_CHARS));
  }
}
