package dev.rallish.engine.scratch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.text.Clip;

/**
 * Notes from the roles, oldest first.
 *
 * @param edition how often it has been compacted
 */
public record Scratchpad(String text, int edition) {
  public static final Scratchpad EMPTY = new Scratchpad("", 0);

  private static final String CUT = "[Older notes were cut. The session log has them in full.]\n";

  /** How far a role has read. */
  public record Mark(int edition, int length) {
    public static final Mark START = new Mark(0, 0);
  }

  public Scratchpad add(int turn, String role, String note) {
    return new Scratchpad(
        text + "[turn " + turn + ", " + role + "] " + note.strip() + "\n", edition);
  }

  public boolean exceeds(int maxBytes) {
    return text.length() > maxBytes / 3 && text.getBytes(UTF_8).length > maxBytes;
  }

  /**
   * The size to compact to. It leaves room, so that the next note does not cause another
   * compaction.
   */
  public static int target(int maxBytes) {
    return maxBytes / 2;
  }

  /** Keeps only the newest notes. This compaction needs no model. */
  public String newest(int maxBytes) {
    String kept = Clip.tailBytes(text, target(maxBytes) - CUT.length());
    int nextNote = kept.indexOf("\n[turn ");
    return CUT + (nextNote < 0 ? kept : kept.substring(nextNote + 1));
  }

  public Scratchpad replacedBy(String compacted) {
    return new Scratchpad(compacted, edition + 1);
  }

  public Mark end() {
    return new Mark(edition, text.length());
  }

  /** What was added after the mark, or all of it if it has been compacted since. */
  public String since(Mark mark) {
    return mark.edition == edition ? text.substring(mark.length) : text;
  }
}
