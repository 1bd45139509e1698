package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for the next ready task.
 *
 * @param session with whose end the claim ends
 * @param epic to take only from this one
 */
public record ClaimRequest(@Nullable String as, @Nullable String session, @Nullable String epic) {}
