package dev.rallish.repo.team.sharing;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An upstream, and what it provides.
 *
 * @param name for an indirect upstream, the parent's name and its own, separated by a slash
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
