package dev.rallish.engine.prompt;

import dev.rallish.contract.ChangedFile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The file changes that a prompt shows. They come from git, not from the session's state.
 *
 * @param changed the files that changed since the role's last turn, or since the start
 * @param diff the whole diff, for a role that may review
 */
public record PromptChanges(List<ChangedFile> changed, @Nullable Diff diff) {
  public static final PromptChanges NONE = new PromptChanges(List.of(), null);

  /** A diff of up to this size goes into the prompt. The agent reads a larger diff from a file. */
  public static final int MAX_INLINE_DIFF_BYTES = 40 << 10;

  /**
   * The work so far.
   *
   * @param text null if it is too large for the prompt
   * @param unsaved changed files that the diff does not show
   */
  public record Diff(String file, @Nullable String text, List<ChangedFile> unsaved) {}
}
