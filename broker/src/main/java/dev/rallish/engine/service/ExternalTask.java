package dev.rallish.engine.service;

import dev.rallish.contract.Budget;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Work that an external caller requests. It runs in the daemon's environment, waits in the queue,
 * and gets no more budget than its preset.
 *
 * @param repo must be an allowed repository, or the repository set in the config; null for a
 *     private folder
 * @param labels labels that the caller uses to find the session again
 * @param scratch what the scratchpad starts with
 * @param prepareFolder puts files into the work folder, before its first checkpoint
 */
public record ExternalTask(
    String preset,
    String task,
    @Nullable String repo,
    boolean worktree,
    Budget budget,
    Map<String, String> labels,
    String scratch,
    Consumer<Path> prepareFolder) {}
