package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.Skill;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * What a team inherits from its upstreams.
 *
 * @param layers lowest priority first. Each overrides the earlier ones, and the team's own files
 *     override them all
 * @param warnings a sentence for each upstream that could not be read
 */
public record Inheritance(List<Layer> layers, List<String> warnings) {
  /** The content from one upstream. A missing file gives an empty text. */
  public record Layer(
      String name, List<Skill> skills, String decisions, String wisdom, String routing) {}

  /** Reads what is on this machine now. It uses no network, and never throws for a bad upstream. */
  public static Inheritance of(TeamPlace place) {
    try {
      List<UpstreamWalker.ResolvedUpstream> all = UpstreamWalker.of(place, _ -> false);
      return new Inheritance(
          all.stream()
              .filter(each -> each.view().state() != Freshness.UNAVAILABLE)
              .map(each -> layer(each.view().name(), each.content()))
              .toList(),
          all.stream().flatMap(each -> each.view().warnings().stream()).toList());
    } catch (Refusal | UncheckedIOException e) {
      return new Inheritance(List.of(), List.of(SourceSyntax.warning(e)));
    }
  }

  private static Layer layer(String name, InheritedContent content) {
    return new Layer(
        name, content.skills(), content.decisions(), content.wisdom(), content.routing());
  }
}
