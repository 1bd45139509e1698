package dev.rallish.repo.team.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Hashes;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing for the team to remember: a decision, a directive or a learning.
 *
 * @param by a member, a role or a person
 * @param reference where it was made, such as a session
 */
public record Memo(
    Kind kind,
    Instant at,
    String by,
    String what,
    @Nullable String why,
    @Nullable String reference,
    Report.Keep keep) {
  private static final int TITLE_CHARS = 80;

  /** Squad's time format, which is also valid in a file name. */
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH-mm-ss").withZone(ZoneOffset.UTC);

  static final String KIND = "Kind";

  /** The kind of memo. */
  public enum Kind {
    DECISION,
    /** An instruction from a person. Every member receives it, and it is never archived. */
    DIRECTIVE,
    /** Stored in its author's history. */
    LEARNING
  }

  /**
   * Formats the memo for decisions.md. Its text cannot start a heading or leave a code fence open.
   */
  public String block() {
    var lines = new ArrayList<String>();
    lines.add("### " + TIME.format(at) + ": " + Clip.line(what, TITLE_CHARS));
    lines.add("**By:** " + Clip.line(by, TITLE_CHARS));
    if (kind != Kind.DECISION || MarkdownBlock.hasDirectiveTitle(lines.getFirst())) {
      lines.add("**" + KIND + ":** " + Json.word(kind));
    }
    lines.add(field("What", what));
    if (why != null && !why.isBlank()) {
      lines.add(field("Why", why));
    }
    // A union merge collapses identical last lines of entries from two branches.
    lines.add("**References:** " + (reference == null ? at : Clip.line(reference, 300)));
    return String.join("\n", lines).replace("\0", "") + "\n";
  }

  private static String field(String name, String text) {
    List<String> lines = text.strip().lines().map(String::stripTrailing).toList();
    return "**" + name + ":** " + String.join("\n> ", lines) + (lines.size() > 1 ? "\n" : "");
  }

  /** Equal memos get the same file name, so posting a memo twice has no further effect. */
  String fileName() {
    return Names.slug(by)
        + "-"
        + Names.slug(what)
        + "-"
        + Hashes.sha256(block().getBytes(UTF_8)).substring(0, 8)
        + ".md";
  }
}
