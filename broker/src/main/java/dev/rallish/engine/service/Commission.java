package dev.rallish.engine.service;

import dev.rallish.contract.Budget;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Work that an outside party asks for. It runs in the daemon's environment, waits its turn in the
 * queue, and has no more budget than its preset.
 *
 * @param repo checked against the allowed ones, unless it is the config's own; null for a private
 *     folder
 * @param labels by which the asker finds the session again
 * @param scratch what the scratchpad starts with
 * @param furnish puts files into the work folder, before its first checkpoint
 */
public record Commission(
    String preset,
    String task,
    @Nullable String repo,
    boolean worktree,
    Budget budget,
    Map<String, String> labels,
    String scratch,
    Consumer<Path> furnish) {}
