package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for the next ready task.
 *
 * @param session the claim ends when this session ends
 * @param epic take a task only from this epic
 */
public record ClaimRequest(@Nullable String as, @Nullable String session, @Nullable String epic) {}
