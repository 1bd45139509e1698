package dev.rallish.jobs.watch;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Work that a scan has found.
 *
 * @param key the name of its claim. An issue and its pull request have the same key
 * @param issue null for a task of the board
 * @param text the text that is used to route it to a member
 * @param member the member that a label names
 * @param askedAt when a collaborator last asked for more, or the epoch
 * @param head the commit whose checks fail
 * @param feedback what was asked, or what fails
 */
record WorkItem(
    String key,
    @Nullable Integer issue,
    String title,
    String text,
    String reason,
    @Nullable String member,
    Instant askedAt,
    @Nullable String head,
    @Nullable String feedback) {
  static final String ISSUE_PREFIX = "issue-";
  static final String TASK_PREFIX = "task-";

  String taskId() {
    return key.substring(TASK_PREFIX.length());
  }
}
