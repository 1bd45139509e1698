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
 * One thing for the team to remember.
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

  /** Squad's form, which also suits a file's name. */
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH-mm-ss").withZone(ZoneOffset.UTC);

  static final String KIND = "Kind";

  /** What it is. */
  public enum Kind {
    DECISION,
    /** A person's, which is told to every member and is never archived. */
    DIRECTIVE,
    /** It goes to its author's own history. */
    LEARNING
  }

  /** As a block of decisions.md. No text in it can start a heading, or leave a fence open. */
  public String block() {
    var lines = new ArrayList<String>();
    lines.add("### " + TIME.format(at) + ": " + Clip.line(what, TITLE_CHARS));
    lines.add("**By:** " + Clip.line(by, TITLE_CHARS));
    if (kind != Kind.DECISION || Block.titledAsDirective(lines.getFirst())) {
      lines.add("**" + KIND + ":** " + Json.word(kind));
    }
    lines.add(field("What", what));
    if (why != null && !why.isBlank()) {
      lines.add(field("Why", why));
    }
    // A union merge folds together the last lines that two branches' entries have in common.
    lines.add("**References:** " + (reference == null ? at : Clip.line(reference, 300)));
    return String.join("\n", lines).replace("\0", "") + "\n";
  }

  private static String field(String name, String text) {
    List<String> lines = text.strip().lines().map(String::stripTrailing).toList();
    return "**" + name + ":** " + String.join("\n> ", lines) + (lines.size() > 1 ? "\n" : "");
  }

  /** The same for the same memo, so that to post it twice is to post it once. */
  String fileName() {
    return Names.slug(by)
        + "-"
        + Names.slug(what)
        + "-"
        + Hashes.sha256(block().getBytes(UTF_8)).substring(0, 8)
        + ".md";
  }
}
