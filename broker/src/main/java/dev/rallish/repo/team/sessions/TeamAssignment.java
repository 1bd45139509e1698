package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.service.SessionTeam;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Role;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Assigns a repository's team to one session: which member takes which role, and each role's
 * context.
 */
public final class TeamAssignment implements SessionTeam {
  private final TeamUser user;
  private final Request request;
  private final List<PromptSection> supplied;
  private final Set<String> notices = new LinkedHashSet<>();
  private Map<String, Member> members = Map.of();
  private @Nullable Team team;
  private @Nullable ContextAssembler assembler;

  public TeamAssignment(TeamUser user, Request request) {
    this.user = user;
    this.request = request;
    this.supplied = new ArrayList<>(request.given());
    if (request.earlier() != null) {
      supplied.add(CeremonySessions.outcome(request.earlier()));
    }
  }

  @Override
  public Preset assignMembers(Preset preset, List<String> runtimes) {
    Teamwork asked = request.teamwork();
    boolean route = asked.use() == Teamwork.Use.ROUTE || asked.use() == Teamwork.Use.TRIAL;
    boolean needed =
        route || asked.member() != null || asked.ceremony() != null || preset.namesMembers();
    try {
      Optional<TeamPlace> place =
          asked.use() == Teamwork.Use.NONE ? Optional.empty() : find(needed);
      if (place.isPresent()) {
        return seat(Team.at(place.get()), preset, runtimes, route);
      }
    } catch (Refusal e) {
      if (needed) {
        throw e;
      }
      notices.add("The session runs without its team: " + e.getMessage() + ". " + e.hint());
    }
    return preset.with(preset.roles().stream().map(role -> role.as(null)).toList());
  }

  private Optional<TeamPlace> find(boolean needed) {
    if (request.repo() == null) {
      if (needed) {
        throw Refusal.invalid(
            "a team belongs to a repository, and the session has none", "Set the session's repo.");
      }
      return Optional.empty();
    }
    var places = new TeamPlaces(user);
    return needed ? Optional.of(places.require(request.repo())) : places.find(request.repo());
  }

  private Preset seat(Team found, Preset preset, List<String> runtimes, boolean route) {
    var seats = new SeatAssigner(found, runtimes, request.task());
    Preset seated;
    if (request.teamwork().ceremony() != null) {
      Ceremony ceremony = CeremonySessions.requireCeremony(found, request.teamwork().ceremony());
      seats.seatCeremony(
          ceremony,
          preset.roles().getFirst(),
          request.earlier() == null ? List.of() : CeremonySessions.involvedIn(request.earlier()));
      supplied.addFirst(CeremonySessions.agenda(ceremony));
      seated = CeremonySessions.preset(ceremony, seats.roles());
    } else {
      seats.seat(preset.roles(), route, request.teamwork().member());
      // A rally starts no process, which lets it outlive the daemon.
      if (!preset.roles().stream().allMatch(Role::live)) {
        seats.addStandbys(preset.roles(), preset.rules());
        seats.addSpecialists();
      }
      seated = preset.with(seats.roles());
    }
    var loaded =
        new ContextAssembler(found, request.task(), supplied, requireNonNull(request.repo()));
    Stream.of(seats.notices(), found.inheritance().warnings(), loaded.warnings())
        .forEach(notices::addAll);
    found.place().warning().ifPresent(notices::add);
    assembler = loaded;
    members = seats.members();
    team = found;
    return seated;
  }

  /** A remote agent gets no user or team context, unless it is a member. */
  @Override
  public List<PromptSection> context(List<Role> roles) {
    if (assembler == null) {
      ContextLayer rules = ContextAssembler.groundRules(user.home());
      String text = rules.fitInto(Integer.MAX_VALUE).text();
      return Stream.concat(
              roles.stream()
                  .filter(role -> !text.isEmpty() && role.url() == null)
                  .map(role -> new PromptSection(rules.key(), rules.title(), text, role.id())),
              supplied.stream())
          .toList();
    }
    var passages = new ArrayList<PromptSection>();
    for (Role role : roles) {
      Member member = members.get(role.id());
      if (member == null && role.url() != null) {
        supplied.stream()
            .filter(each -> each.isFor(role.id()))
            .forEach(
                each ->
                    passages.add(
                        new PromptSection(each.layer(), each.title(), each.text(), role.id())));
      } else {
        passages.addAll(
            (member != null && role.specialist()
                    ? assembler.ofSpecialist(member, role.id())
                    : assembler.of(member, role.id()))
                .passages());
      }
    }
    return passages;
  }

  @Override
  public @Nullable String memory() {
    return team == null || request.teamwork().use() == Teamwork.Use.TRIAL
        ? null
        : team.folder().root().toString();
  }

  @Override
  public List<String> notices() {
    return List.copyOf(notices);
  }
}
