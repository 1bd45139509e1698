package dev.rallish.session;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fork inherits.
 *
 * @param base the tree that the first session started from, so that a review covers all the work
 */
public record Origin(
    String session,
    int turn,
    String base,
    @Nullable String changedBy,
    String scratch,
    List<String> remarks) {}
