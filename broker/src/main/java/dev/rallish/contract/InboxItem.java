package dev.rallish.contract;

import java.time.Instant;

/**
 * A comment for somebody.
 *
 * @param mentioned whether it names them, or all
 */
public record InboxItem(
    String task, String title, String by, String text, Instant at, boolean mentioned) {}
