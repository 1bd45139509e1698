package dev.rallish.repo.team.sessions;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.TeamPosition;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.MemberFolder;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Assigns a team's members to a preset's roles, and adds standbys and specialists. */
final class SeatAssigner {
  /** Limited because each standby has its own context in the session's plan. */
  private static final int MAX_STANDBYS = 5;

  private final Team team;
  private final MemberRoleMapper roleMapper;
  private final MemberRanker ranker;
  private final Map<String, Role> roles = new LinkedHashMap<>();
  private final Map<String, Member> members = new HashMap<>();
  private final List<String> notices = new ArrayList<>();

  SeatAssigner(Team team, List<String> runtimes, String task) {
    this.team = team;
    this.roleMapper = new MemberRoleMapper(team, runtimes);
    this.ranker = new MemberRanker(team, task);
  }

  List<Role> roles() {
    return List.copyOf(roles.values());
  }

  /** Returns the members by role id. */
  Map<String, Member> members() {
    return members;
  }

  List<String> notices() {
    return notices;
  }

  /**
   * Seats the members that the preset names. With {@code route}, also picks members for the other
   * roles.
   */
  void seat(List<Role> presetRoles, boolean route, @Nullable String worker) {
    presetRoles.forEach(role -> roles.put(role.id(), role));
    Role main =
        presetRoles.stream().filter(Role::doesWork).findFirst().orElse(presetRoles.getFirst());
    if (worker != null) {
      seat(main, new MemberRanker.Candidate(requireActive(worker), "you named them"));
    }
    for (Role role : presetRoles) {
      if (role.post() != null && !members.containsKey(role.id())) {
        Member member = requireActive(role.displayName());
        put(roleMapper.seat(role, member, TeamPosition.regular(member.name(), null)), member);
      }
    }
    if (!route) {
      return;
    }
    if (ranker.ranking().isEmpty() && members.isEmpty()) {
      throw Refusal.invalid("the team has no active member", "Add some with: rallish team init");
    }
    notices.addAll(team.routingWarnings());
    ranker.matching().stream()
        .limit(1)
        .filter(
            candidate ->
                main.doesWork() && !members.containsKey(main.id()) && !mayEdit(candidate.member()))
        .forEach(
            candidate ->
                notices.add(
                    candidate.member().name() + " is skipped: their charter only allows reading."));
    for (Role role : Stream.concat(Stream.of(main), presetRoles.stream()).toList()) {
      if (!members.containsKey(role.id()) && !role.live()) {
        boolean isWorker = role.doesWork() || role.equals(main);
        unseated(isWorker ? ranker.ranking() : ranker.reviewers())
            .filter(candidate -> !role.doesWork() || mayEdit(candidate.member()))
            .findFirst()
            .ifPresent(candidate -> seat(role, candidate));
      }
    }
  }

  private Member requireActive(String name) {
    Member member = team.require(name);
    if (!member.active()) {
      throw Refusal.invalid(
          member.name() + " is inactive",
          "Change their status in "
              + team.folder().path(TeamFolder.TEAM)
              + ", or name somebody else.");
    }
    return member;
  }

  private void seat(Role role, MemberRanker.Candidate candidate) {
    put(
        roleMapper.seat(
            role,
            candidate.member(),
            TeamPosition.regular(candidate.member().name(), candidate.why())),
        candidate.member());
  }

  /**
   * With lockout, adds the members who revise rejected work: one for each rejection that the
   * session allows.
   */
  void addStandbys(List<Role> presetRoles, Rules rules) {
    Optional<Role> slot =
        presetRoles.stream().filter(Role::doesWork).findFirst().filter(_ -> rules.lockout());
    slot.ifPresent(
        role ->
            unseated(ranker.ranking())
                .map(MemberRanker.Candidate::member)
                .filter(member -> member.kind() == Member.Kind.AGENT && mayEdit(member))
                .limit(Math.min(MAX_STANDBYS, rules.maxRework()))
                .toList()
                .forEach(
                    member ->
                        addExtra(
                            role,
                            member,
                            new TeamPosition(
                                member.name(),
                                TeamPosition.Duty.STANDBY,
                                role.id(),
                                "takes over after a lockout"))));
  }

  /** Adds each member's specialists (their reports folder) and the user's advisers. */
  void addSpecialists() {
    List<Role> seated = roles();
    for (Member member : team.members()) {
      if (member.kind() == Member.Kind.ADVISER && !members.containsValue(member)) {
        addExtra(
            seated.stream().filter(role -> !role.live()).findFirst().orElse(seated.getFirst()),
            member,
            specialist(member, null));
      }
    }
    for (Role role : seated) {
      Member supervisor = members.get(role.id());
      if (supervisor != null) {
        supervisor
            .memberFolder()
            .files("reports", ".md")
            .forEach(
                (name, file) -> {
                  var member =
                      new Member(
                          name,
                          "Specialist",
                          Member.Kind.AGENT,
                          true,
                          new MemberFolder(
                              supervisor.memberFolder().teamFolder(),
                              supervisor.memberFolder().path() + "/reports/" + name),
                          file);
                  addExtra(role, member, specialist(member, role.id()));
                });
      }
    }
  }

  private static TeamPosition specialist(Member member, @Nullable String under) {
    return new TeamPosition(
        member.name(), TeamPosition.Duty.SPECIALIST, under, member.charter().summary());
  }

  /** An error in the files of an optional member does not stop the session from starting. */
  private void addExtra(Role template, Member member, TeamPosition position) {
    try {
      if (roles.size() == Role.MAX_PER_SESSION) {
        throw Refusal.invalid("a session has at most " + Role.MAX_PER_SESSION + " roles", "");
      }
      put(roleMapper.extraRole(template, unusedId(member), member, position), member);
    } catch (Refusal e) {
      notices.add((member.name() + " is left out: " + e.getMessage() + ". " + e.hint()).strip());
    }
  }

  /** Seats a ceremony's participants with read-only permissions. The facilitator speaks last. */
  void seatCeremony(Ceremony ceremony, Role template, List<String> involved) {
    Member facilitator =
        team.member(ceremony.facilitator())
            .filter(Member::available)
            .or(ranker::lead)
            .or(() -> ranker.reviewers().stream().map(MemberRanker.Candidate::member).findFirst())
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "the team has no active member", "Add some with: rallish team init"));
    var reader =
        new Role(
            template.id(),
            template.engine(),
            template.fallback(),
            null,
            false,
            Role.Context.FRESH,
            new Role.Reach(Role.Permissions.READ, false, List.of()),
            template.env(),
            template.args(),
            template.command(),
            template.url(),
            null);
    List<Member> others =
        participants(ceremony, involved)
            .filter(member -> !member.equals(facilitator))
            .distinct()
            .limit(CeremonySessions.MAX_PARTICIPANTS)
            .toList();
    others.forEach(
        member ->
            put(
                roleMapper.extraRole(
                    reader, unusedId(member), member, TeamPosition.regular(member.name(), null)),
                member));
    put(
        roleMapper.extraRole(
            reader,
            unusedId(facilitator),
            facilitator,
            TeamPosition.regular(facilitator.name(), "the facilitator")),
        facilitator);
  }

  private Stream<Member> participants(Ceremony ceremony, List<String> involved) {
    List<Member> named =
        Arrays.stream(ceremony.participants().split("[,+&]|\\band\\b"))
            .flatMap(name -> team.member(name).stream())
            .filter(Member::active)
            .toList();
    if (!named.isEmpty()) {
      return named.stream();
    }
    Stream<Member> concerned =
        Names.key(ceremony.participants()).equals("all")
            ? team.members().stream()
            : !involved.isEmpty()
                ? involved.stream().flatMap(name -> team.member(name).stream())
                : Stream.concat(ranker.ranking().stream().limit(1), ranker.matching().stream())
                    .map(MemberRanker.Candidate::member);
    return concerned.filter(member -> member.available() && member.kind() == Member.Kind.AGENT);
  }

  private Stream<MemberRanker.Candidate> unseated(List<MemberRanker.Candidate> candidates) {
    return candidates.stream().filter(candidate -> !members.containsValue(candidate.member()));
  }

  private static boolean mayEdit(Member member) {
    return member.charter().permissions().filter("read"::equals).isEmpty();
  }

  private String unusedId(Member member) {
    String slug = Clip.head(Names.slug(member.name()), 36);
    String baseId = Role.validId(slug) ? slug : "member";
    return Stream.iterate(1, n -> n + 1)
        .map(n -> n == 1 ? baseId : baseId + "-" + n)
        .filter(id -> !roles.containsKey(id))
        .findFirst()
        .orElseThrow();
  }

  private void put(Role role, Member member) {
    roles.put(role.id(), role);
    members.put(role.id(), member);
  }
}
