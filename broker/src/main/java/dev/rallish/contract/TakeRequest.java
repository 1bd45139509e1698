package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/take}.
 *
 * @param to who gets the baton, or null for the next in order
 */
public record TakeRequest(@Nullable String to, @Nullable String note) {}
