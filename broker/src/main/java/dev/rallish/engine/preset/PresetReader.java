package dev.rallish.engine.preset;

import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.a2a.Card;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Routing;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.TeamPosition;
import dev.rallish.platform.config.BudgetKeys;
import dev.rallish.platform.yaml.Yaml;
import dev.rallish.platform.yaml.YamlSection;
import dev.rallish.platform.yaml.YamlValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a preset's text into a {@link Preset}, or refuses it and names the invalid line. */
public final class PresetReader {
  private static final List<String> KEYS =
      List.of(
          "name",
          "description",
          "roles",
          "routing",
          "budget",
          "exit_when",
          "scratch",
          "test_command",
          "test_timeout_minutes",
          "stall_turns",
          "max_rework",
          "lockout",
          "opener");
  private static final List<String> ROLE_KEYS =
      List.of(
          "id",
          "runtime",
          "model",
          "prompt",
          "permissions",
          "network",
          "folders",
          "context",
          "reviews",
          "env",
          "args",
          "fallback",
          "command",
          "url",
          "tools",
          "member");
  private static final Pattern VARIABLE = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");
  private static final String COMMAND = "command";
  private static final int MAX_COUNT = 1_000_000;
  private static final int MAX_SCRATCH_KB = 4_096;

  private final Supplier<List<String>> runtimeNames;

  /**
   * Makes a reader.
   *
   * @param runtimes the names of the runtimes that the broker can start
   */
  public PresetReader(Supplier<List<String>> runtimes) {
    this.runtimeNames = runtimes;
  }

  /**
   * Reads one preset.
   *
   * @param file the file name for error messages
   * @param name the name to use if the preset has none
   */
  public Preset read(String file, String name, String text) {
    YamlSection preset =
        Yaml.parse(file, text)
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        file + ":1: the preset is empty",
                        "It needs at least a role, as in roles: [{id: coder, runtime: auto}]."))
            .section("A preset", KEYS);
    List<Role> roles = roles(preset.require("roles"));
    return new Preset(
        preset.get("name").map(YamlValue::text).orElse(name),
        preset.get("description").map(YamlValue::text).orElse(null),
        roles,
        rules(preset, roles),
        preset.get("budget").map(BudgetKeys::read).orElse(Budget.NONE));
  }

  private Rules rules(YamlSection preset, List<Role> roles) {
    Optional<YamlSection> scratch =
        preset
            .get("scratch")
            .map(value -> value.section("The scratchpad", List.of("max_kb", "summarize_with")));
    return new Rules(
        preset
            .get("routing")
            .map(value -> value.choice(Routing.class))
            .orElse(Routing.HANDOFF_THEN_ROUND_ROBIN),
        preset.get("exit_when").stream()
            .flatMap(value -> value.oneOrMore().stream())
            .map(value -> value.choice(ExitCondition.class))
            .distinct()
            .toList(),
        preset
            .get("test_command")
            .map(YamlValue::text)
            .filter(command -> !command.isBlank())
            .orElse(null),
        preset
            .get("test_timeout_minutes")
            .map(YamlValue::positive)
            .orElse(Rules.DEFAULT_TEST_TIMEOUT_MINUTES),
        preset
            .get("stall_turns")
            .map(value -> (int) value.wholeNumber(0, MAX_COUNT))
            .orElse(Rules.DEFAULT_STALL_ROUNDS * roles.size()),
        preset
            .get("max_rework")
            .map(value -> (int) value.wholeNumber(1, MAX_COUNT))
            .orElse(Rules.DEFAULT_MAX_REWORK),
        scratch
            .flatMap(each -> each.get("max_kb"))
            .map(value -> (int) value.wholeNumber(1, MAX_SCRATCH_KB))
            .orElse(Rules.DEFAULT_SCRATCH_KB),
        scratch.flatMap(each -> each.get("summarize_with")).map(this::engine).orElse(null),
        preset.get("lockout").map(value -> lockout(value, roles)).orElse(false),
        preset.get("opener").map(value -> opener(value, roles)).orElse(null));
  }

  private static String opener(YamlValue value, List<Role> roles) {
    if (roles.size() < 2 || !roles.getFirst().id().equals(value.text())) {
      throw value.error(
          "the opener must be the first role, with others after it",
          "Put that role at the top of roles.");
    }
    return value.text();
  }

  private static boolean lockout(YamlValue value, List<Role> roles) {
    if (value.flag() && roles.stream().noneMatch(Role::reviews)) {
      throw value.error("lockout needs a reviewer", "Give one of the roles reviews: true.");
    }
    return value.flag();
  }

  private List<Role> roles(YamlValue list) {
    List<YamlValue> items = list.list();
    if (items.isEmpty() || items.size() > Role.MAX_PER_SESSION) {
      throw list.error(
          "roles has " + items.size() + " entries",
          "A preset has from 1 to " + Role.MAX_PER_SESSION + " roles.");
    }
    var roles = new LinkedHashMap<String, Role>();
    for (YamlValue item : items) {
      Role role = role(item.section("A role", ROLE_KEYS));
      if (roles.putIfAbsent(role.id(), role) != null) {
        throw item.error(
            "two roles have the id \"" + role.id() + "\"", "Give each role an id of its own.");
      }
    }
    return List.copyOf(roles.values());
  }

  private Role role(YamlSection role) {
    String id = role.require("id").text();
    if (!Role.validId(id)) {
      throw role.require("id").invalid(Role.ID_RULE);
    }
    Optional<String> member =
        role.get("member").map(YamlValue::text).filter(name -> !name.isBlank());
    var engine =
        new Engine(
            member.isPresent() && role.get("runtime").isEmpty()
                ? Engine.AUTO
                : runtime(role.require("runtime")),
            role.get("model").map(YamlValue::text).orElse(null));
    List<Engine> fallback =
        role.get("fallback").stream()
            .flatMap(value -> value.oneOrMore().stream())
            .map(this::engine)
            .toList();
    List<String> runtimes =
        Stream.concat(Stream.of(engine), fallback.stream()).map(Engine::runtime).toList();
    boolean reviews = role.get("reviews").map(YamlValue::flag).orElse(id.equals("reviewer"));
    var reach =
        new Role.Reach(
            role.get("permissions")
                .map(value -> value.choice(Role.Permissions.class))
                .orElse(reviews ? Role.Permissions.READ : Role.Permissions.EDIT),
            role.get("network").map(YamlValue::flag).orElse(false),
            role.texts("folders"),
            role.get("tools").map(PresetReader::tools).orElse(Role.Tools.NONE));
    return new Role(
        id,
        engine,
        fallback,
        role.get("prompt").map(YamlValue::text).orElse(null),
        reviews,
        role.get("context")
            .map(value -> value.choice(Role.Context.class))
            .orElse(Role.Context.KEEP),
        reach,
        role.get("env").stream()
            .flatMap(value -> value.oneOrMore().stream())
            .map(PresetReader::variable)
            .toList(),
        role.get("args").map(PresetReader::words).orElse(List.of()),
        command(role, runtimes.contains(COMMAND) || runtimes.contains("acp")),
        url(role, runtimes.contains("a2a")),
        member.map(name -> TeamPosition.regular(name.strip(), null)).orElse(null));
  }

  private String runtime(YamlValue value) {
    return value.oneOf(
        value.text(),
        Stream.concat(runtimeNames.get().stream(), Stream.of(Engine.LIVE, Engine.AUTO)).toList());
  }

  private static List<String> command(YamlSection role, boolean needed) {
    Optional<YamlValue> given = role.get(COMMAND);
    List<String> command = given.map(PresetReader::words).orElse(List.of());
    if (needed && command.isEmpty()) {
      throw given
          .orElse(role.require("runtime"))
          .error(
              "this runtime needs the key \"command\"",
              "Give the program and its arguments, as in command: [./agent.sh, --fast].");
    }
    if (!needed && given.isPresent()) {
      throw given
          .get()
          .error(
              "the key \"command\" is only for the command runtime and acp",
              "Set runtime: command, or use args to pass flags to this one.");
    }
    return command;
  }

  private static Role.Tools tools(YamlValue value) {
    YamlSection tools =
        value.section("A tool policy", List.of("allow", "deny", "require_approval"));
    Function<String, List<String>> rules =
        key ->
            tools.get(key).stream()
                .flatMap(list -> list.oneOrMore().stream())
                .map(
                    rule ->
                        rule.matching(
                            ToolPolicy.RULE.pattern(),
                            "A rule is shell, edit, web, or the start of a command, as in \"shell:git push\"."))
                .toList();
    return new Role.Tools(
        rules.apply("allow"), rules.apply("deny"), rules.apply("require_approval"));
  }

  private static @Nullable String url(YamlSection role, boolean needed) {
    Optional<YamlValue> given = role.get("url");
    if (given.isPresent() && !needed) {
      throw given.get().error("the key \"url\" is only for the a2a runtime", "Set runtime: a2a.");
    }
    if (needed && given.flatMap(value -> Card.address(value.text())).isEmpty()) {
      throw given
          .orElse(role.require("runtime"))
          .error(
              "the a2a runtime needs a url",
              "Give an http or https address with no password in it, as in url: http://127.0.0.1:9000.");
    }
    return given.map(YamlValue::text).orElse(null);
  }

  private static List<String> words(YamlValue list) {
    return list.list().stream().map(YamlValue::text).toList();
  }

  private static String variable(YamlValue name) {
    if (!VARIABLE.matcher(name.text()).matches()) {
      throw name.error(
          "env lists names of variables, not their values",
          "Write env: [MY_TOKEN], and set the variable in your shell.");
    }
    return name.text();
  }

  /** A runtime, or a runtime and a model joined by a hyphen or a colon. */
  private Engine engine(YamlValue value) {
    String text = value.text().strip();
    // The name of a runtime from the config may itself contain a hyphen.
    String named = text.split(":", 2)[0].strip().toLowerCase(Locale.ROOT);
    String[] parts = text.split(runtimeNames.get().contains(named) ? ":" : "[-:]", 2);
    return new Engine(
        value.oneOf(parts[0], runtimeNames.get()),
        parts.length == 1 || parts[1].isBlank() ? null : parts[1].strip());
  }
}
