package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/** The body of {@code POST /sessions/{id}/say}. */
public record SayRequest(@Nullable String text) {}
