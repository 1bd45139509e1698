package dev.rallish.contract;

import java.util.List;

/**
 * What a rewind did.
 *
 * @param savedAs the git ref of what it replaced
 * @param kept paths left alone, because a file that no checkpoint holds is in the way
 */
public record RewindResult(
    SessionView session, String savedAs, List<String> restored, List<String> kept) {}
