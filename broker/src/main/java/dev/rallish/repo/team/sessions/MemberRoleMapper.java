package dev.rallish.repo.team.sessions;

import dev.rallish.adapters.ToolPolicy;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.TeamPosition;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Charter;
import dev.rallish.repo.team.files.Member;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Puts a member into a role: their runtime, model, fallbacks and tool policy.
 *
 * @param runtimes the names of the runtimes that the broker can start
 */
record MemberRoleMapper(Team team, List<String> runtimes) {
  /** These need a command or an address, which a team's files never supply. */
  private static final List<String> PRESET_ONLY_RUNTIMES = List.of("command", "acp", "a2a");

  /** Seats the member. The role's own engine settings take priority. */
  Role seat(Role role, Member member, TeamPosition position) {
    return buildRole(
        role, role.id(), member, position, !role.engine().runtime().equals(Engine.AUTO));
  }

  /** Creates an extra role, which copies {@code template} wherever the member has no setting. */
  Role extraRole(Role template, String id, Member member, TeamPosition position) {
    return buildRole(template, id, member, position, false);
  }

  private Role buildRole(
      Role role, String id, Member member, TeamPosition position, boolean fixed) {
    Charter charter = member.charter();
    boolean specialist = position.duty() == TeamPosition.Duty.SPECIALIST;
    boolean human = member.kind() == Member.Kind.HUMAN;
    Engine engine =
        human && !fixed
            ? new Engine(Engine.LIVE, null)
            : engine(role.engine(), fixed, id.equals(role.id()), member, charter);
    Role based = role.on(engine, role.command());
    boolean live = engine.runtime().equals(Engine.LIVE);
    return new Role(
        id,
        engine,
        live ? List.of() : role.fallback().isEmpty() ? fallbacks(charter, engine) : role.fallback(),
        specialist ? null : role.prompt(),
        role.reviews() && !specialist,
        specialist ? Role.Context.FRESH : role.context(),
        live
            ? new Role.Reach(role.reach().permissions(), false, List.of())
            : reach(role.reach(), charter, specialist || member.kind() == Member.Kind.ADVISER),
        role.env(),
        based.args(),
        role.command(),
        role.url(),
        position);
  }

  private Engine engine(
      Engine given, boolean fixed, boolean ownRole, Member member, Charter charter) {
    Optional<String> model = team.config().model(member.name()).or(charter::model);
    Optional<Engine> both = model.flatMap(this::parseWithRuntime);
    Optional<String> runtime =
        both.map(Engine::runtime)
            .or(() -> team.config().runtime(member.name()))
            .or(charter::runtime)
            .map(name -> requireKnownRuntime(name, charter));
    String asked = both.isPresent() ? both.get().model() : model.orElse(null);
    if (runtime.isPresent() && !runtime.get().equals(given.runtime())) {
      // One vendor's model does not work on another vendor's runtime.
      return fixed
          ? given
          : new Engine(runtime.get(), ownRole && given.model() != null ? given.model() : asked);
    }
    String base = given.runtime().equals(Engine.LIVE) && !fixed ? Engine.AUTO : given.runtime();
    var preferred = new Engine(base, asked);
    return asked == null || (ownRole && given.model() != null) || preferred.mismatched()
        ? new Engine(base, given.model())
        : preferred;
  }

  /** Parses a word that is a runtime, or that starts with a runtime and a colon. */
  private Optional<Engine> parseWithRuntime(String word) {
    return Optional.of(Engine.parse(word)).filter(engine -> runtimes.contains(engine.runtime()));
  }

  private String requireKnownRuntime(String name, Charter charter) {
    String runtime = name.toLowerCase(Locale.ROOT);
    List<String> allowed =
        runtimes.stream().filter(each -> !PRESET_ONLY_RUNTIMES.contains(each)).toList();
    if (!allowed.contains(runtime)) {
      throw Refusal.invalid(
          charter.file()
              + ", or the team's config.json, names the runtime \""
              + Clip.line(name, 60)
              + "\"",
          Words.didYouMean(runtime, allowed)
              + "It can be "
              + Words.list(allowed, "or")
              + ". Define your own command under runtimes in config.yaml.");
    }
    return runtime;
  }

  /**
   * A model without a runtime uses the member's runtime, unless it is clearly from another vendor.
   */
  private List<Engine> fallbacks(Charter charter, Engine own) {
    return charter.fallbacks().stream()
        .map(
            word ->
                parseWithRuntime(word)
                    .map(
                        engine ->
                            new Engine(
                                requireKnownRuntime(engine.runtime(), charter), engine.model()))
                    .orElseGet(() -> onVendorRuntime(new Engine(own.runtime(), word))))
        .toList();
  }

  private static Engine onVendorRuntime(Engine engine) {
    return engine.mismatched()
        ? new Engine(engine.vendorCli().orElseThrow(), engine.model())
        : engine;
  }

  /**
   * A charter can always restrict permissions. It can extend them only for a role that may edit,
   * and only after it is trusted.
   */
  private Role.Reach reach(Role.Reach given, Charter charter, boolean readOnly) {
    Role.Permissions asked =
        charter.permissions().map(word -> permissions(word, charter)).orElse(given.permissions());
    List<String> deny = combinedRules(given.tools().deny(), charter, "Deny");
    if (readOnly || asked == Role.Permissions.READ) {
      return new Role.Reach(
          Role.Permissions.READ,
          given.network(),
          given.folders(),
          new Role.Tools(List.of(), deny, List.of()));
    }
    if (given.permissions() == Role.Permissions.READ) {
      return new Role.Reach(
          Role.Permissions.READ,
          given.network(),
          given.folders(),
          new Role.Tools(given.tools().allow(), deny, given.tools().requireApproval()));
    }
    var tools =
        new Role.Tools(
            combinedRules(given.tools().allow(), charter, "Allow"),
            deny,
            combinedRules(given.tools().requireApproval(), charter, "Require approval"));
    team.requireTrust(charter.file(), charter.text(), charter.grants());
    return new Role.Reach(asked, given.network() || charter.network(), given.folders(), tools);
  }

  private static Role.Permissions permissions(String word, Charter charter) {
    return Arrays.stream(Role.Permissions.values())
        .filter(each -> Json.word(each).equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.invalid(
                    charter.file() + ": Permissions is \"" + Clip.line(word, 60) + "\"",
                    "It can be read, edit or full."));
  }

  private static List<String> combinedRules(List<String> given, Charter charter, String kind) {
    for (String rule : charter.rules(kind)) {
      if (!ToolPolicy.RULE.matcher(rule).matches()) {
        throw Refusal.invalid(
            charter.file() + ": " + kind + " has the rule \"" + Clip.line(rule, 60) + "\"",
            "A rule is shell, edit, web, or the start of a command, as in \"shell:git push\".");
      }
    }
    return Stream.concat(given.stream(), charter.rules(kind).stream()).distinct().toList();
  }
}
