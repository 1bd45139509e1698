package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.service.TeamSeating;
import dev.rallish.engine.session.Passage;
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
public final class Muster implements TeamSeating {
  private final TeamUser user;
  private final Request call;
  private final List<Passage> given;
  private final Set<String> notices = new LinkedHashSet<>();
  private Map<String, Member> members = Map.of();
  private @Nullable Team team;
  private @Nullable Dossiers dossiers;

  public Muster(TeamUser user, Request call) {
    this.user = user;
    this.call = call;
    this.given = new ArrayList<>(call.given());
    if (call.earlier() != null) {
      given.add(Meetings.outcome(call.earlier()));
    }
  }

  @Override
  public Preset seat(Preset preset, List<String> runtimes) {
    Teamwork asked = call.teamwork();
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
    if (call.repo() == null) {
      if (needed) {
        throw Refusal.invalid(
            "a team belongs to a repository, and the session has none", "Set the session's repo.");
      }
      return Optional.empty();
    }
    var places = new TeamPlaces(user);
    return needed ? Optional.of(places.require(call.repo())) : places.find(call.repo());
  }

  private Preset seat(Team found, Preset preset, List<String> runtimes, boolean route) {
    var seating = new Seating(found, runtimes, call.task());
    Preset seated;
    if (call.teamwork().ceremony() != null) {
      Ceremony ceremony = Meetings.named(found, call.teamwork().ceremony());
      seating.convene(
          ceremony,
          preset.roles().getFirst(),
          call.earlier() == null ? List.of() : Meetings.involvedIn(call.earlier()));
      given.addFirst(Meetings.agenda(ceremony));
      seated = Meetings.preset(ceremony, seating.roles());
    } else {
      seating.seat(preset.roles(), route, call.teamwork().member());
      // A rally starts no process, which lets it outlive the daemon.
      if (!preset.roles().stream().allMatch(Role::live)) {
        seating.addStandbys(preset.roles(), preset.rules());
        seating.addSpecialists();
      }
      seated = preset.with(seating.roles());
    }
    var loaded = new Dossiers(found, call.task(), given, requireNonNull(call.repo()));
    Stream.of(seating.notices(), found.inheritance().warnings(), loaded.warnings())
        .forEach(notices::addAll);
    found.place().caveat().ifPresent(notices::add);
    dossiers = loaded;
    members = seating.members();
    team = found;
    return seated;
  }

  /** A remote agent gets no user or team context, unless it is a member. */
  @Override
  public List<Passage> context(List<Role> roles) {
    if (dossiers == null) {
      Layer rules = Dossiers.groundRules(user.home());
      String text = rules.within(Integer.MAX_VALUE).text();
      return Stream.concat(
              roles.stream()
                  .filter(role -> !text.isEmpty() && role.url() == null)
                  .map(role -> new Passage(rules.key(), rules.title(), text, role.id())),
              given.stream())
          .toList();
    }
    var passages = new ArrayList<Passage>();
    for (Role role : roles) {
      Member member = members.get(role.id());
      if (member == null && role.url() != null) {
        given.stream()
            .filter(each -> each.isFor(role.id()))
            .forEach(
                each ->
                    passages.add(new Passage(each.layer(), each.title(), each.text(), role.id())));
      } else {
        passages.addAll(
            (member != null && role.specialist()
                    ? dossiers.ofSpecialist(member, role.id())
                    : dossiers.of(member, role.id()))
                .passages());
      }
    }
    return passages;
  }

  @Override
  public @Nullable String memory() {
    return team == null || call.teamwork().use() == Teamwork.Use.TRIAL
        ? null
        : team.folder().root().toString();
  }

  @Override
  public List<String> notices() {
    return List.copyOf(notices);
  }
}
