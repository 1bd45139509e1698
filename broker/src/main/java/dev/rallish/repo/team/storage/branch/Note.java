package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Hashes;
import dev.rallish.repo.team.files.Memo;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A memo that waits for its branch to be merged or rejected.
 *
 * @param commit the commit that the note is attached to
 * @param origin null if the note was not made on a branch, or was made by another program
 */
public record Note(String id, Memo memo, String commit, @Nullable Origin origin) {
  private static final int ID_CHARS = 16;
  private static final int SHORT_COMMIT_CHARS = 12;

  /**
   * The branch that a note was made on.
   *
   * @param creationId distinguishes the branch from a later branch of the same name; empty if it
   *     has no reflog
   * @param ownCommit whether the note's commit was made on the branch, and is not its starting
   *     point
   */
  public record Origin(String branch, String creationId, boolean ownCommit) {}

  static Note of(Memo memo, String commit, @Nullable Origin origin) {
    String text = memo.block() + (origin == null ? "" : origin.branch());
    return new Note(
        Hashes.sha256(text.getBytes(UTF_8)).substring(0, ID_CHARS), memo, commit, origin);
  }

  /** Returns the note's branch, or its short commit id if it has no branch. */
  public String branch() {
    return origin == null ? commit.substring(0, SHORT_COMMIT_CHARS) : origin.branch();
  }

  /** One line, with the keys of Squad's notes and some of ours. */
  String json() {
    ObjectNode json =
        Json.MAPPER
            .createObjectNode()
            .put("agent", memo.by())
            .put("timestamp", memo.at().toString())
            .put("type", memo.keep() == Report.Keep.RESEARCH ? "research" : "decision")
            .put("decision", memo.what())
            .put("reasoning", memo.why())
            .put("promote_to_permanent", true)
            .put("archive_on_close", memo.keep() != Report.Keep.IF_MERGED)
            .put("kind", Json.word(memo.kind()))
            .put("reference", memo.reference());
    if (origin != null) {
      json.put("branch", origin.branch())
          .put("branch_born", origin.creationId())
          .put("own_commit", origin.ownCommit());
    }
    return json.toString();
  }

  /**
   * Parses the notes that are marked to be kept from a git note's text. Everything else is ignored.
   */
  static List<Note> allIn(String text, String commit) {
    return Arrays.stream(text.split("\\r?\\n\\r?\\n(?=\\S)"))
        .flatMap(part -> parse(part, commit).stream())
        .toList();
  }

  private static Optional<Note> parse(String text, String commit) {
    try {
      JsonNode json = Json.MAPPER.readTree(text.replace("\uFEFF", ""));
      boolean survives = json.path("archive_on_close").asBoolean();
      String what = first(json, "decision", "content", "topic");
      if (what == null || !(survives || json.path("promote_to_permanent").asBoolean())) {
        return Optional.empty();
      }
      Report.Keep surviving =
          json.path("type").asText().equals("research") ? Report.Keep.RESEARCH : Report.Keep.ALWAYS;
      var memo =
          new Memo(
              Arrays.stream(Memo.Kind.values())
                  .filter(kind -> Json.word(kind).equals(first(json, "kind")))
                  .findFirst()
                  .orElse(Memo.Kind.DECISION),
              OffsetDateTime.parse(json.path("timestamp").asText()).toInstant(),
              requireNonNullElse(first(json, "agent"), "unknown"),
              what,
              first(json, "reasoning", "findings"),
              first(json, "reference"),
              survives ? surviving : Report.Keep.IF_MERGED);
      String branch = first(json, "branch");
      return Optional.of(
          of(
              memo,
              commit,
              branch == null
                  ? null
                  : new Origin(
                      Clip.line(branch, 1_000),
                      json.path("branch_born").asText(),
                      json.path("own_commit").asBoolean())));
    } catch (JsonProcessingException | DateTimeException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  private static @Nullable String first(JsonNode json, String... keys) {
    return Stream.of(keys)
        .filter(json::hasNonNull)
        .map(json::path)
        .map(value -> value.isTextual() ? value.asText() : value.toString())
        .findFirst()
        .orElse(null);
  }
}
