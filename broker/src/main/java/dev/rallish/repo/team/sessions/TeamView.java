package dev.rallish.repo.team.sessions;

import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.Charter;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.MemoryInbox;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.files.TeamConfig;
import dev.rallish.repo.team.storage.TeamPlace;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A team, as {@code team show} prints it.
 *
 * @param alumni the names that stay reserved
 * @param inbox the number of entries that wait for a merge
 */
public record TeamView(
    TeamPlace.Kind kind,
    String folder,
    List<MemberView> members,
    List<String> alumni,
    List<String> ceremonies,
    int inbox,
    List<String> warnings) {
  /**
   * A member.
   *
   * @param runtime the runtime that the member's files ask for; the same applies to the model
   */
  public record MemberView(
      String name,
      String role,
      Member.Kind kind,
      boolean active,
      @Nullable String runtime,
      @Nullable String model,
      List<String> specialists) {}

  public static TeamView of(Team team) {
    return new TeamView(
        team.place().kind(),
        team.folder().root().toString(),
        team.members().stream().map(member -> of(team.config(), member)).toList(),
        new Roster(team.folder()).alumni(),
        Ceremony.in(team.folder()).stream().map(Ceremony::name).toList(),
        new MemoryInbox(team.folder()).pending().size(),
        Stream.of(
                team.place().warning().stream(),
                team.routingWarnings().stream(),
                team.inheritance().warnings().stream())
            .flatMap(lines -> lines)
            .toList());
  }

  private static MemberView of(TeamConfig config, Member member) {
    Charter charter = member.charter();
    return new MemberView(
        member.name(),
        member.role(),
        member.kind(),
        member.active(),
        config.runtime(member.name()).or(charter::runtime).orElse(null),
        config.model(member.name()).or(charter::model).orElse(null),
        List.copyOf(member.memberFolder().files("reports", ".md").keySet()));
  }
}
