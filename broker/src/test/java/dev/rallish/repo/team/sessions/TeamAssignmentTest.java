package dev.rallish.repo.team.sessions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.PresetReader;
import dev.rallish.engine.service.SessionTeam;
import dev.rallish.engine.session.Role;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TeamAssignmentTest {
  private static final List<String> RUNTIMES = List.of("claude", "codex", "command");
  private static final String PAIR =
      "roles: [{id: executor, runtime: auto}, {id: reviewer, runtime: auto}]\n";

  @TempDir Path root;
  private TeamProjectFixture fixture;
  private TeamAssignment assignment;

  @BeforeEach
  void createTeam() {
    fixture =
        new TeamProjectFixture(root)
            .with("team.md", TeamProjectFixture.ROSTER)
            .with("../../home/config.yaml", "");
  }

  private List<Role> seat(String preset, Teamwork teamwork) {
    assignment =
        new TeamAssignment(
            fixture.user(),
            new SessionTeam.Request(
                fixture.project(), "Backend, fix it", teamwork, List.of(), null));
    return assignment
        .assignMembers(new PresetReader(() -> RUNTIMES).read("p.yaml", "p", preset), RUNTIMES)
        .roles();
  }

  private List<Role> routed(String preset) {
    return seat(preset, Teamwork.of(Teamwork.Use.ROUTE));
  }

  @Test
  void theCharterGivesTheEngineAndConfigJsonAndThePresetOverrideIt() {
    fixture.with(
        "agents/backend/charter.md",
        "## Model\n- **Preferred:** codex:big\n- **Fallback:** small, claude\n\n## Tools\n- **Deny:** shell:git push\n");
    Role role = routed(PAIR).getFirst();
    assertThat(role.engine()).hasToString("codex:big");
    assertThat(role.fallback()).hasToString("[codex:small, claude]");
    assertThat(role.reach().tools().deny()).containsExactly("shell:git push");
    fixture.with("config.json", "{\"agentModelOverrides\": {\"backend\": \"claude:opus\"}}");
    assertThat(routed(PAIR).getFirst().engine()).hasToString("claude:opus");
    assertThat(routed("roles: [{id: a, runtime: codex}]").getFirst().engine()).hasToString("codex");
  }

  @Test
  void aCharterWidensNothingUntilItIsTrustedAndNeverAReviewer() {
    String wide = "## Tools\n- **Permissions:** full\n";
    fixture.with("agents/backend/charter.md", wide).with("agents/lead/charter.md", wide);
    assertThatThrownBy(() -> routed(PAIR)).hasMessageContaining("is not trusted");
    fixture.team().trust(false);
    assertThat(routed(PAIR))
        .extracting(role -> role.reach().permissions())
        .containsExactly(Role.Permissions.FULL, Role.Permissions.READ);
    fixture.with("agents/backend/charter.md", wide + "- **Network:** yes\n");
    assertThatThrownBy(() -> routed(PAIR)).hasMessageContaining("is not trusted");
  }

  @Test
  void aPersonTakesALiveSeatAndAnAdviserCanOnlyRead() {
    fixture.with(
        "../../home/members/mentor/charter.md",
        "- **Name:** Mentor\n## Tools\n- **Permissions:** full\n");
    List<Role> roles =
        seat("roles: [{id: a, member: backend}, {id: b, member: Owner}]", Teamwork.USUAL);
    assertThat(roles)
        .extracting(role -> role.displayName() + " " + role.engine() + " " + role.duty())
        .containsExactly("Backend auto REGULAR", "Owner live REGULAR", "Mentor auto SPECIALIST");
    assertThat(roles.getLast().reach().permissions()).isEqualTo(Role.Permissions.READ);
    assertThat(seat("roles: [{id: a, member: Mentor}]", Teamwork.USUAL).getFirst().edits())
        .isFalse();
  }

  @Test
  void brokenFilesStopOnlyASessionThatNeedsTheTeam() {
    fixture.with("config.json", "{");
    assertThat(seat(PAIR, Teamwork.USUAL)).hasSize(2);
    assertThat(assignment.notices())
        .singleElement()
        .asString()
        .contains("without its team", "config.json");
    assertThat(assignment.memory()).isNull();
    assertThatThrownBy(() -> routed(PAIR)).hasMessageContaining("config.json");
  }

  @Test
  void aRemoteAgentGetsNoTeamOrUserContext() {
    fixture.with("decisions.md", "### Secret\nplans").with("../../home/ground-rules.md", "Mine.");
    Role remote =
        new PresetReader(() -> List.of("a2a"))
            .read("p.yaml", "p", "roles: [{id: far, runtime: a2a, url: 'http://127.0.0.1:1'}]")
            .roles()
            .getFirst();
    Role near = seat(PAIR, Teamwork.USUAL).getFirst();
    assertThat(assignment.context(List.of(near, remote)))
        .extracting(promptSection -> promptSection.role() + " " + promptSection.layer())
        .containsExactly("executor ground_rules", "executor decisions");
  }

  @Test
  void aModelNeverRunsOnAnotherVendorsRuntime() {
    fixture
        .with("config.json", "{\"defaultModel\": \"claude-sonnet-4-5\"}")
        .with("agents/backend/charter.md", "## Model\n- **Fallback:** opus, gpt-5\n");

    Role onCodex = routed("roles: [{id: a, runtime: codex}]").getFirst();

    assertThat(onCodex.engine()).hasToString("codex");
    assertThat(onCodex.fallback()).hasToString("[claude:opus, codex:gpt-5]");
    assertThat(routed("roles: [{id: a, runtime: claude}]").getFirst().engine())
        .hasToString("claude:claude-sonnet-4-5");
  }

  @Test
  void anAddressedMemberWhoCannotEditIsReportedAsSkipped() {
    fixture.with("agents/backend/charter.md", "## Tools\n- **Permissions:** read\n");

    assertThat(routed(PAIR).getFirst().displayName()).isEqualTo("Lead");
    assertThat(assignment.notices()).anyMatch(notice -> notice.startsWith("Backend is skipped"));
  }
}
