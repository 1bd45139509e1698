package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/** The body of {@code POST /trust}. */
public record TrustRequest(@Nullable String repo, boolean dryRun) {}
