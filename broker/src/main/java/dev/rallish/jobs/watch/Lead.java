package dev.rallish.jobs.watch;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Work that a scan has found.
 *
 * @param key under which it is claimed. An issue and its pull request share one
 * @param issue null for a task of the board
 * @param text what routing goes by
 * @param member whom a label names
 * @param askedAt when a collaborator last asked for more, or the epoch
 * @param head the commit whose checks fail
 * @param feedback what was asked, or what fails
 */
record Lead(
    String key,
    @Nullable Integer issue,
    String title,
    String text,
    String why,
    @Nullable String member,
    Instant askedAt,
    @Nullable String head,
    @Nullable String feedback) {
  static final String ISSUE = "issue-";
  static final String TASK = "task-";

  String task() {
    return key.substring(TASK.length());
  }
}
