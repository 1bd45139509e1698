package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * What the mesh's other squads last published.
 *
 * @param warnings a sentence for each thing that could not be read
 */
public record PeerSummaries(List<Summary> summaries, List<String> warnings) {
  /** One peer's SUMMARY.md. */
  public record Summary(String squad, String text) {}

  /** Reads what is on this machine now. It uses no network, and never throws for a bad peer. */
  public static PeerSummaries of(TeamPlace place) {
    try {
      List<PeerView> peers = Mesh.of(place).map(Mesh::list).orElse(List.of());
      return new PeerSummaries(
          peers.stream()
              .filter(peer -> !peer.summary().isBlank())
              .map(peer -> new Summary(peer.name(), peer.summary()))
              .toList(),
          peers.stream().flatMap(peer -> peer.warnings().stream()).toList());
    } catch (Refusal | UncheckedIOException e) {
      return new PeerSummaries(List.of(), List.of(SourceSyntax.warning(e)));
    }
  }
}
