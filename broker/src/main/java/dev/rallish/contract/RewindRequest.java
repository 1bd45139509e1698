package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/rewind}: a turn to go back to, or the latest rewind to
 * undo.
 */
public record RewindRequest(@Nullable Integer to, boolean undo) {}
