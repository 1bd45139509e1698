package dev.rallish.contract;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/fork}.
 *
 * @param from the last turn that the fork inherits
 */
public record ForkRequest(
    @Nullable Integer from,
    @Nullable Budget budget,
    @Nullable String note,
    @Nullable Map<String, String> environment) {}
