package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for somebody's unread comments, which then count as read.
 *
 * @param all to give the read ones too
 * @param peek to leave them unread
 */
public record InboxRequest(@Nullable String as, boolean all, boolean peek) {}
