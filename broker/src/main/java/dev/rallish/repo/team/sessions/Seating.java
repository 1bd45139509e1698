package dev.rallish.repo.team.sessions;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Post;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.Quarters;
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
final class Seating {
  /** Limited because each standby has its own context in the session's plan. */
  private static final int MAX_STANDBYS = 5;

  private final Team team;
  private final Outfitter outfitter;
  private final Triage triage;
  private final Map<String, Role> roles = new LinkedHashMap<>();
  private final Map<String, Member> members = new HashMap<>();
  private final List<String> notices = new ArrayList<>();

  Seating(Team team, List<String> runtimes, String task) {
    this.team = team;
    this.outfitter = new Outfitter(team, runtimes);
    this.triage = new Triage(team, task);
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
    Role main = presetRoles.stream().filter(Role::works).findFirst().orElse(presetRoles.getFirst());
    if (worker != null) {
      seat(main, new Triage.Pick(active(worker), "you named them"));
    }
    for (Role role : presetRoles) {
      if (role.post() != null && !members.containsKey(role.id())) {
        Member member = active(role.who());
        put(outfitter.seat(role, member, Post.regular(member.name(), null)), member);
      }
    }
    if (!route) {
      return;
    }
    if (triage.ranking().isEmpty() && members.isEmpty()) {
      throw Refusal.invalid("the team has no active member", "Add some with: rallish team init");
    }
    notices.addAll(team.routingWarnings());
    triage.concerned().stream()
        .limit(1)
        .filter(pick -> main.works() && !members.containsKey(main.id()) && !mayEdit(pick.member()))
        .forEach(
            pick ->
                notices.add(
                    pick.member().name() + " is skipped: their charter only allows reading."));
    for (Role role : Stream.concat(Stream.of(main), presetRoles.stream()).toList()) {
      if (!members.containsKey(role.id()) && !role.live()) {
        boolean isWorker = role.works() || role.equals(main);
        unseated(isWorker ? triage.ranking() : triage.reviewers())
            .filter(pick -> !role.works() || mayEdit(pick.member()))
            .findFirst()
            .ifPresent(pick -> seat(role, pick));
      }
    }
  }

  private Member active(String name) {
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

  private void seat(Role role, Triage.Pick pick) {
    put(
        outfitter.seat(role, pick.member(), Post.regular(pick.member().name(), pick.why())),
        pick.member());
  }

  /**
   * With lockout, adds the members who revise rejected work: one for each rejection that the
   * session allows.
   */
  void addStandbys(List<Role> presetRoles, Rules rules) {
    Optional<Role> slot =
        presetRoles.stream().filter(Role::works).findFirst().filter(_ -> rules.lockout());
    slot.ifPresent(
        role ->
            unseated(triage.ranking())
                .map(Triage.Pick::member)
                .filter(member -> member.kind() == Member.Kind.AGENT && mayEdit(member))
                .limit(Math.min(MAX_STANDBYS, rules.maxRework()))
                .toList()
                .forEach(
                    member ->
                        addExtra(
                            role,
                            member,
                            new Post(
                                member.name(),
                                Post.Duty.STANDBY,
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
            .quarters()
            .files("reports", ".md")
            .forEach(
                (name, file) -> {
                  var member =
                      new Member(
                          name,
                          "Specialist",
                          Member.Kind.AGENT,
                          true,
                          new Quarters(
                              supervisor.quarters().folder(),
                              supervisor.quarters().path() + "/reports/" + name),
                          file);
                  addExtra(role, member, specialist(member, role.id()));
                });
      }
    }
  }

  private static Post specialist(Member member, @Nullable String under) {
    return new Post(member.name(), Post.Duty.SPECIALIST, under, member.charter().gist());
  }

  /** An error in the files of an optional member does not stop the session from starting. */
  private void addExtra(Role template, Member member, Post post) {
    try {
      if (roles.size() == Role.MAX_PER_SESSION) {
        throw Refusal.invalid("a session has at most " + Role.MAX_PER_SESSION + " roles", "");
      }
      put(outfitter.like(template, freeId(member), member, post), member);
    } catch (Refusal e) {
      notices.add((member.name() + " is left out: " + e.getMessage() + ". " + e.hint()).strip());
    }
  }

  /** Seats a ceremony's participants with read-only permissions. The facilitator speaks last. */
  void convene(Ceremony ceremony, Role template, List<String> involved) {
    Member facilitator =
        team.member(ceremony.facilitator())
            .filter(Member::available)
            .or(triage::lead)
            .or(() -> triage.reviewers().stream().map(Triage.Pick::member).findFirst())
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
            .limit(Meetings.MAX_PARTICIPANTS)
            .toList();
    others.forEach(
        member ->
            put(
                outfitter.like(reader, freeId(member), member, Post.regular(member.name(), null)),
                member));
    put(
        outfitter.like(
            reader,
            freeId(facilitator),
            facilitator,
            Post.regular(facilitator.name(), "the facilitator")),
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
                : Stream.concat(triage.ranking().stream().limit(1), triage.concerned().stream())
                    .map(Triage.Pick::member);
    return concerned.filter(member -> member.available() && member.kind() == Member.Kind.AGENT);
  }

  private Stream<Triage.Pick> unseated(List<Triage.Pick> candidates) {
    return candidates.stream().filter(pick -> !members.containsValue(pick.member()));
  }

  private static boolean mayEdit(Member member) {
    return member.charter().permissions().filter("read"::equals).isEmpty();
  }

  private String freeId(Member member) {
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
