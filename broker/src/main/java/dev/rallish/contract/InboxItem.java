package dev.rallish.contract;

import java.time.Instant;

/**
 * A comment for somebody.
 *
 * @param mentioned whether the comment mentions the recipient, or mentions everyone
 */
public record InboxItem(
    String task, String title, String by, String text, Instant at, boolean mentioned) {}
