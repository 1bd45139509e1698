package dev.rallish.engine.session;

import org.jspecify.annotations.Nullable;

/**
 * The broker's own run of the test command.
 *
 * @param exitCode null if it was stopped at its time-out, or did not start
 * @param output the end of the output
 */
public record TestRun(
    String tree, boolean passed, @Nullable Integer exitCode, String output, long durationMs) {}
