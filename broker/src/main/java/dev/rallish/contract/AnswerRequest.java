package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/approve} and {@code deny}.
 *
 * @param call the session's {@code waiting_about}, as the person saw it. If a different call is
 *     waiting now, the answer is refused
 */
public record AnswerRequest(@Nullable String call) {}
