package dev.rallish.contract;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An issue or a pull request that has a worktree, or had one.
 *
 * @param name such as rally-42 or rally-pr-87
 * @param detail why it has stopped, or its result
 * @param hint what to do next
 * @param fault the kind of refusal, if a step after the session (such as the push) failed
 * @param published the address of the pull request that was opened, or of the review that was
 *     posted
 */
public record DispatchView(
    String name,
    Kind kind,
    int number,
    String title,
    @Nullable String url,
    String repo,
    Stage state,
    @Nullable String detail,
    @Nullable String hint,
    Refusal.@Nullable Kind fault,
    @Nullable String branch,
    String folder,
    @Nullable String session,
    @Nullable String published,
    @Nullable String review,
    List<String> notices,
    Instant updatedAt) {
  /** What was dispatched. */
  public enum Kind {
    ISSUE,
    PR;

    /** The name of its worktree. */
    public String nameOf(int number) {
      return (this == PR ? "rally-pr-" : "rally-") + number;
    }
  }

  /** The stage that the dispatch has reached. */
  public enum Stage {
    PREPARED,
    PLANNING,
    IMPLEMENTING,
    REVIEWING,
    /** Its work is being committed, pushed or posted. */
    FINISHING,
    STOPPED,
    DONE,
    CLEANED,
    /** A worktree that this home has no record of, or a record whose worktree is gone. */
    ORPHANED;

    public boolean underWay() {
      return this == PLANNING || this == IMPLEMENTING || this == REVIEWING || this == FINISHING;
    }
  }
}
