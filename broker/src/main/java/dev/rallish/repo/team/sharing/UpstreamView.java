package dev.rallish.repo.team.sharing;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An upstream, and what it brings.
 *
 * @param name for an upstream's own upstream, both names with a slash between
 * @param skills their names
 */
public record UpstreamView(
    String name,
    String type,
    String source,
    @Nullable String ref,
    Freshness state,
    @Nullable Instant lastSynced,
    List<String> skills,
    boolean decisions,
    boolean wisdom,
    boolean routing,
    List<String> warnings) {}
