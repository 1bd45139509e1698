package dev.rallish.engine.preset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Routing;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.SessionScenario;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PresetReaderTest {
  private static final String ROLE = "roles: [{id: a, runtime: fake}]\n";

  private static Preset read(String text) {
    return new PresetReader(() -> List.of("claude", "codex", "command", "fake"))
        .read("my.yaml", "my", text);
  }

  @Test
  void onlyRolesAreRequired() {
    Preset preset = read("roles: [{id: coder, runtime: claude}, {id: reviewer, runtime: codex}]");

    assertThat(preset.name()).isEqualTo("my");
    assertThat(preset.budget()).isEqualTo(Budget.NONE);
    assertThat(preset.rules())
        .isEqualTo(
            new Rules(
                Routing.HANDOFF_THEN_ROUND_ROBIN,
                List.of(),
                null,
                BigDecimal.TEN,
                6,
                3,
                64,
                null,
                false,
                null));
    assertThat(preset.roles())
        .extracting(role -> role.reach().permissions())
        .containsExactly(Role.Permissions.EDIT, Role.Permissions.READ);
    assertThat(preset.roles()).extracting(Role::reviews).containsExactly(false, true);
    assertThat(preset.grants()).isEmpty();
  }

  @Test
  void everyKeyIsRead() {
    Preset preset =
        read(
            """
        name: full
        description: All of it.
        roles:
          - id: no
            runtime: Command
            model: 4.10
            prompt: Be brief.
            permissions: full
            network: yes
            folders: [../lib]
            context: fresh
            reviews: true
            env: TOKEN
            args: [--fast]
            fallback: [claude-opus-5, "codex:"]
            command: [./agent.sh, 1]
        routing: round_robin
        budget: {max_turns: "20", max_tokens: 400k, max_cost_usd: 2.50, deadline_minutes: .5, turn_timeout_minutes: 1_0}
        exit_when: [tests_pass, tests_pass, agent_done]
        scratch: {max_kb: 16, summarize_with: claude-haiku}
        test_command: make check
        test_timeout_minutes: 2
        stall_turns: 0
        max_rework: 5
        """);

    assertThat(preset.roles())
        .containsExactly(
            new Role(
                "no",
                new Engine("command", "4.10"),
                List.of(new Engine("claude", "opus-5"), new Engine("codex", null)),
                "Be brief.",
                true,
                Role.Context.FRESH,
                new Role.Reach(Role.Permissions.FULL, true, List.of("../lib")),
                List.of("TOKEN"),
                List.of("--fast"),
                List.of("./agent.sh", "1"),
                null,
                null));
    assertThat(preset.budget())
        .isEqualTo(
            new Budget(
                20L, 400_000L, new BigDecimal("2.5"), new BigDecimal("0.5"), BigDecimal.TEN));
    assertThat(preset.rules())
        .isEqualTo(
            new Rules(
                Routing.ROUND_ROBIN,
                List.of(ExitCondition.TESTS_PASS, ExitCondition.AGENT_DONE),
                "make check",
                BigDecimal.TWO,
                0,
                5,
                16,
                new Engine("claude", "haiku"),
                false,
                null));
    assertThat(preset.grants())
        .containsExactly(
            "runs the tests with: make check",
            "no runs: ./agent.sh 1",
            "no passes the arguments: --fast",
            "no reads the variables: TOKEN",
            "no opens the folders: ../lib",
            "no opens the network",
            "no has full permissions");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        Arguments.of(
            ROLE + "budget:\n  max_token: 5",
            "my.yaml:3: unknown key \"max_token\"",
            "Did you mean \"max_tokens\"? A budget takes max_turns,"),
        Arguments.of(
            ROLE + "exit_wen: []",
            "my.yaml:2: unknown key \"exit_wen\"",
            "Did you mean \"exit_when\"?"),
        Arguments.of(
            ROLE + "exit_when:\n- agent_done\n- test_pass",
            "my.yaml:4: unknown exit_when \"test_pass\"",
            "Did you mean \"tests_pass\"?"),
        Arguments.of(
            ROLE + "routing: roundrobin",
            "my.yaml:2: unknown routing \"roundrobin\"",
            "Did you mean \"round_robin\"?"),
        Arguments.of(
            "roles:\n  - id: a\n    runtime: cluade",
            "my.yaml:3: unknown runtime \"cluade\"",
            "Did you mean \"claude\"?"),
        Arguments.of(
            "roles:\n  - {id: a, runtime: fake, permission: read}",
            "my.yaml:2: unknown key \"permission\"",
            "Did you mean \"permissions\"?"),
        Arguments.of(
            ROLE + "scratch: {summarize_with: haiku}",
            "my.yaml:2: unknown summarize_with \"haiku\"",
            "It can be claude,"),
        Arguments.of(ROLE + "budget: {max_turns: 0}", "my.yaml:2: max_turns is \"0\"", "1 or more"),
        Arguments.of(
            ROLE + "budget: {max_turns: 2.5}", "my.yaml:2: max_turns is \"2.5\"", "whole number"),
        Arguments.of(
            ROLE + "budget: {deadline_minutes: -1}",
            "my.yaml:2: deadline_minutes is \"-1\"",
            "above zero"),
        Arguments.of(
            ROLE + "budget: 5", "my.yaml:2: budget must contain keys and values", "A budget takes"),
        Arguments.of(
            ROLE + "name: a\nname: b", "my.yaml:3: the key \"name\" is given twice", "Keep one"),
        Arguments.of("name: x", "my.yaml:1: the key \"roles\" is missing", "Add it"),
        Arguments.of("roles: []", "my.yaml:1: roles has 0 entries", "from 1 to 32"),
        Arguments.of("roles:\n- {id: a}", "my.yaml:2: the key \"runtime\" is missing", "Add it"),
        Arguments.of(
            "roles:\n- {id: a, runtime: fake}\n- {id: a, runtime: fake}",
            "my.yaml:3: two roles have the id \"a\"",
            "of its own"),
        Arguments.of(
            "roles: [{id: ../x, runtime: fake}]", "my.yaml:1: id is \"../x\"", "letters, digits"),
        Arguments.of(
            "roles: [{id: a, runtime: command}]",
            "my.yaml:1: this runtime needs the key \"command\"",
            "./agent.sh"),
        Arguments.of(
            "roles: [{id: a, runtime: command, command: ls -l}]",
            "my.yaml:1: command must be a list",
            "[first, second]"),
        Arguments.of(
            "roles: [{id: a, runtime: fake, command: [ls]}]",
            "my.yaml:1: the key \"command\" is only for the command runtime",
            "args"),
        Arguments.of(
            "roles: [{id: a, runtime: fake, env: [A=secret]}]",
            "my.yaml:1: env lists names of variables, not their values",
            "shell"),
        Arguments.of(
            "roles: [{id: a, runtime: fake, reviews: maybe}]",
            "my.yaml:1: reviews is \"maybe\"",
            "true or false"),
        Arguments.of("roles:\n\t- id: a", "my.yaml:2: not valid YAML", "spaces, not tabs"),
        Arguments.of("# nothing", "my.yaml:1: the preset is empty", "roles:"),
        Arguments.of(
            "roles:\n  - id: a\n  \truntime: fake",
            "my.yaml:3: not valid YAML",
            "spaces, not tabs"),
        Arguments.of("```yaml\n" + ROLE + "```", "my.yaml:1: not valid YAML", "backticks"),
        Arguments.of(
            ROLE + "name:\u00A0a\nrouting: round_robin",
            "my.yaml:2: not valid YAML: it contains a no-break space",
            "ordinary spaces"),
        Arguments.of(
            ROLE + "name: a\u001A",
            "my.yaml:2: not valid YAML: it contains the character U+001A",
            "Remove it"),
        Arguments.of(
            ROLE + "name: \"\\UFFFFFFFF\"",
            "my.yaml:2: not valid YAML: found an escape that is not a valid character",
            "quotes"),
        Arguments.of(ROLE + "[a]: b", "my.yaml:2: a key must be a single value", "quotes"),
        Arguments.of(ROLE + "name: *.java", "my.yaml:2: ", "Quote"),
        Arguments.of(
            "roles: " + "[".repeat(100_000), "my.yaml:1: nested more than 32", "plain keys"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("mistakes")
  void aMistakeIsNamedWithItsLineAndItsFix(String text, String cause, String hint) {
    Refusal refusal = catchThrowableOfType(Refusal.class, () -> read(text));

    assertThat(refusal).hasMessageStartingWith(cause);
    assertThat(refusal.hint()).contains(hint);
    assertThat(refusal.kind()).isEqualTo(Refusal.Kind.INVALID);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    runtime: a2a | needs a url
    runtime: a2a, url: 'ftp://host' | needs a url
    runtime: a2a, url: 'http://me:password@host' | needs a url
    runtime: fake, url: 'http://host' | only for the a2a runtime
    """)
  void aRemoteSeatNeedsAnAddress(String keys, String words) {
    assertThatThrownBy(() -> SessionScenario.of("roles: [{id: a, " + keys + "}]"))
        .hasMessageContaining(words)
        .hasMessageNotContaining("password@");
  }

  @Test
  void aFallbacksNameMayContainAHyphenAndCapitals() {
    Preset preset =
        new PresetReader(() -> List.of("fake", "my-agent"))
            .read(
                "my.yaml",
                "my",
                "roles: [{id: a, runtime: fake, fallback: [My-Agent, 'My-Agent:Big']}]");

    assertThat(preset.roles().getFirst().fallback())
        .containsExactly(new Engine("my-agent", null), new Engine("my-agent", "Big"));
  }
}
