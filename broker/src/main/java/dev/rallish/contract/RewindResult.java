package dev.rallish.contract;

import java.util.List;

/**
 * What a rewind did.
 *
 * @param savedAs the git ref of what it replaced
 * @param kept paths left alone, because no checkpoint holds what is or was there
 */
public record RewindResult(
    SessionView session,
    String savedAs,
    List<String> restored,
    List<String> kept,
    boolean canUndo) {}
