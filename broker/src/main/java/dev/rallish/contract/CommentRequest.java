package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/** A message for a task's thread. */
public record CommentRequest(@Nullable String as, @Nullable String text) {}
