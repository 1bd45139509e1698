package dev.rallish.engine.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.preset.PresetReader;
import dev.rallish.engine.runner.Runtimes;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.TeamPosition;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.env.Environment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChoosingRuntimesTest {
  private static final String PAIR = "{id: executor, runtime: auto}, {id: reviewer, runtime: auto}";

  @TempDir Path folder;
  private final List<String> notices = new ArrayList<>();

  private record StubCli(String name, boolean installed) implements AgentRuntime {
    @Override
    public Agent open(AgentSpec spec) {
      throw new AssertionError("To choose a runtime starts none");
    }

    @Override
    public Optional<Obstacle> obstacle(AgentSpec spec) {
      return installed
          ? Optional.empty()
          : Optional.of(new Obstacle(name + " is missing", "Install it."));
    }

    @Override
    public boolean enforces(ToolPolicy policy) {
      return name.equals("claude");
    }

    @Override
    public Costs costs() {
      return name.equals("codex") ? Costs.NOT_REPORTED : Costs.SELF_CAPPED;
    }
  }

  private RuntimeSelector with(String... installed) {
    List<String> names = List.of("claude", "codex");
    var config = new ConfigFile(folder.resolve("config.yaml"), names);
    List<AgentRuntime> clis =
        names.stream()
            .<AgentRuntime>map(name -> new StubCli(name, List.of(installed).contains(name)))
            .toList();
    return new RuntimeSelector(
        new Runtimes(clis, List.of(), config),
        config.current(),
        new Environment(Map.of()),
        List.of(),
        folder);
  }

  private static List<Role> roles(String yaml) {
    return new PresetReader(() -> List.of("claude", "codex"))
        .read("p.yaml", "p", "roles: [" + yaml + "]")
        .roles();
  }

  private String engines(RuntimeSelector selector, List<Role> roles) {
    return selector.select(roles, notices::add).stream().map(Role::engine).toList().toString();
  }

  @Test
  void aReviewerComesFromAnotherVendorWhereThereIsOne() throws IOException {
    assertThat(engines(with("claude", "codex"), roles(PAIR))).isEqualTo("[claude, codex]");
    assertThat(engines(with("codex"), roles(PAIR))).isEqualTo("[codex, codex]");
    assertThatThrownBy(() -> engines(with(), roles(PAIR)))
        .hasMessageContaining("no coding agent is installed");

    Files.writeString(folder.resolve("config.yaml"), "runtime: codex");
    assertThat(engines(with("claude", "codex"), roles(PAIR))).isEqualTo("[codex, claude]");
  }

  @Test
  void aMemberWhoNamesAModelGetsItsVendorsCliOrRunsWithoutTheModel() {
    List<Role> member =
        List.of(
            roles("{id: a, runtime: auto}")
                .getFirst()
                .on(new Engine(Engine.AUTO, "gpt-5"), List.of())
                .as(new TeamPosition("Ann", TeamPosition.Duty.REGULAR, null, "")));

    assertThat(engines(with("claude", "codex"), member)).isEqualTo("[codex:gpt-5]");
    assertThat(notices).isEmpty();
    assertThat(engines(with("claude"), member)).isEqualTo("[claude]");
    assertThat(notices).singleElement().asString().contains("Ann prefers gpt-5");
  }

  @Test
  void aSpecialistWhoCannotStartIsLeftOut() {
    List<Role> written = roles("{id: a, runtime: claude}, {id: b, runtime: codex}");
    Role specialist =
        written.getLast().as(new TeamPosition("Bo", TeamPosition.Duty.SPECIALIST, "a", ""));

    assertThat(engines(with("claude"), List.of(written.getFirst(), specialist)))
        .isEqualTo("[claude]");
    assertThat(notices).singleElement().asString().startsWith("Bo is left out");
  }

  @Test
  void aRoleMustStartOnOneOfItsEnginesAndAllMustEnforceItsPolicy() {
    RuntimeSelector selector = with("claude");
    String policy = "tools: {deny: ['shell:git push']}";

    assertThat(selector.check(roles("{id: a, runtime: codex, fallback: [claude], env: [UNSET]}")))
        .singleElement()
        .asString()
        .contains("UNSET is not set");
    assertThat(selector.check(roles("{id: a, runtime: claude, " + policy + "}"))).isEmpty();
    assertThatThrownBy(() -> selector.check(roles("{id: a, runtime: codex}")))
        .hasMessageContaining("codex is missing");
    assertThatThrownBy(
            () ->
                selector.check(
                    roles("{id: a, runtime: claude, fallback: [codex], " + policy + "}")))
        .hasMessageContaining("codex cannot enforce");
  }

  @Test
  void onlyAModelWithoutAReportedCostOrAPriceCausesAWarning() throws IOException {
    Files.writeString(folder.resolve("config.yaml"), "prices: {known: {input: 1, output: 1}}");
    List<Role> roles =
        roles(
            "{id: a, runtime: codex, model: new}, {id: b, runtime: codex, model: known}, {id: c, runtime: claude, model: new}, {id: d, runtime: live}, {id: e, runtime: codex}");

    assertThat(with().missingPriceWarnings(roles))
        .singleElement()
        .asString()
        .startsWith("codex:new reports no cost");
  }

  @Test
  void anOverrideNamesARoleOfThePresetAndAKnownRuntime() {
    assertThat(
            RuntimeSelector.applyOverrides(
                roles(PAIR),
                List.of(new StartRequest.RoleOverride("reviewer", "codex", "big", null))))
        .extracting(role -> role.engine().toString())
        .containsExactly("auto", "codex:big");
    assertThatThrownBy(
            () ->
                RuntimeSelector.applyOverrides(
                    roles(PAIR),
                    List.of(new StartRequest.RoleOverride("reviwer", "codex", null, null))))
        .hasMessageContaining("has no role");
    assertThatThrownBy(() -> with().check(List.of(roles(PAIR).getFirst().withRuntime("clod"))))
        .hasMessageContaining("unknown runtime");
  }
}
