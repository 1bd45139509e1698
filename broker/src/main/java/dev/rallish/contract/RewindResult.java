package dev.rallish.contract;

import java.util.List;

/**
 * What a rewind did.
 *
 * @param savedAs the git ref of what it replaced
 * @param kept paths that were not changed, because no checkpoint contains their current or earlier
 *     content
 */
public record RewindResult(
    SessionView session,
    String savedAs,
    List<String> restored,
    List<String> kept,
    boolean canUndo) {}
