package dev.rallish.contract;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/resume}.
 *
 * @param budget new totals
 * @param environment the client's, on the socket only
 */
public record ResumeRequest(
    @Nullable Budget budget, @Nullable String note, @Nullable Map<String, String> environment) {}
