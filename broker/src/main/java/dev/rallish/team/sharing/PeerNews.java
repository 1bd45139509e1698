package dev.rallish.team.sharing;

import dev.rallish.team.place.TeamPlace;
import java.util.List;

/**
 * What the mesh's other squads last published.
 *
 * @param warnings a sentence for each thing that could not be read
 */
public record PeerNews(List<Summary> summaries, List<String> warnings) {
  /** One peer's SUMMARY.md. */
  public record Summary(String squad, String text) {}

  /** From what is on this machine now. It uses no network, and never throws for a bad peer. */
  public static PeerNews of(TeamPlace place) {
    return new PeerNews(List.of(), List.of());
  }
}
