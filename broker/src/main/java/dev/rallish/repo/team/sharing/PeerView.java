package dev.rallish.repo.team.sharing;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A squad of the mesh, and the state of its summary.
 *
 * @param file its copy on this machine, if there is one
 */
public record PeerView(
    String name,
    String zone,
    String source,
    Freshness state,
    @Nullable String file,
    @Nullable Instant lastSynced,
    String summary,
    List<String> warnings) {}
