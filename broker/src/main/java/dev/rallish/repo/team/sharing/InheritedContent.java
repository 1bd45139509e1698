package dev.rallish.repo.team.sharing;

import dev.rallish.repo.team.files.Skill;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Everything that is inherited from one upstream.
 *
 * @param upstreams the text of its own upstream.json
 * @param omissions a sentence for each file that was left out
 */
record InheritedContent(
    List<Skill> skills,
    String decisions,
    String wisdom,
    String routing,
    String upstreams,
    List<String> omissions) {
  static final List<String> TEAM_FOLDERS = List.of(".squad", ".ai-team");
  static final int MAX_SKILLS = 200;
  static final InheritedContent EMPTY = new InheritedContent(List.of(), "", "", "", "", List.of());

  InheritedContent {
    skills = List.copyOf(skills);
    omissions = List.copyOf(omissions);
    Stream.of(decisions, wisdom, routing, upstreams).forEach(Objects::requireNonNull);
  }
}
