package dev.rallish.team.sharing;

import dev.rallish.team.files.Skill;
import dev.rallish.team.place.TeamPlace;
import java.util.List;

/**
 * What a team's upstreams bring.
 *
 * @param layers the weakest first: each overrides those before it, and the team's own files all
 * @param warnings a sentence for each upstream that could not be read
 */
public record Inheritance(List<Layer> layers, List<String> warnings) {
  /** One upstream's share. A text that it does not have is empty. */
  public record Layer(
      String name, List<Skill> skills, String decisions, String wisdom, String routing) {}

  /** From what is on this machine now. It uses no network, and never throws for a bad upstream. */
  public static Inheritance of(TeamPlace place) {
    return new Inheritance(List.of(), List.of());
  }
}
