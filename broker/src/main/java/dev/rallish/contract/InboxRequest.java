package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for somebody's unread comments, which then count as read.
 *
 * @param all whether to include comments that were already read
 * @param peek whether to leave the comments unread
 */
public record InboxRequest(@Nullable String as, boolean all, boolean peek) {}
