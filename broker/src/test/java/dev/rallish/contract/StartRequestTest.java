package dev.rallish.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StartRequestTest {
  private static final List<StartRequest.RoleOverride> ROLES =
      List.of(new StartRequest.RoleOverride("a", "codex", null, null));
  private static final StartRequest.Local LOCAL =
      new StartRequest.Local("/cwd", Map.of("A", "1"), List.of("A"), "make", ROLES, Teamwork.USUAL);
  private static final Budget BUDGET = new Budget(3L, null, null, null, null);
  private static final StartRequest FULL =
      new StartRequest("p", List.of("a", "b"), "task", "/repo", "b", BUDGET, true, LOCAL);

  @Test
  void theBuilderPutsEachValueInItsPlace() {
    assertThat(
            StartRequest.builder()
                .preset("p")
                .participants(List.of("a", "b"))
                .task("task")
                .repo("/repo")
                .first("b")
                .budget(BUDGET)
                .worktree(true)
                .local(LOCAL)
                .build())
        .isEqualTo(FULL);
    assertThat(StartRequest.builder().build()).hasAllNullFieldsOrProperties();
  }

  @Test
  void aCopyKeepsAllThatItDoesNotChange() {
    assertThat(FULL).as("a new component must join this test").hasNoNullFieldsOrProperties();
    assertThat(FULL.toBuilder().build()).isEqualTo(FULL);
    assertThat(FULL.toBuilder().repo(null).build())
        .isEqualTo(
            new StartRequest("p", List.of("a", "b"), "task", null, "b", BUDGET, true, LOCAL));
  }

  @Test
  void eachWithMethodChangesOneComponent() {
    assertThat(LOCAL).hasNoNullFieldsOrProperties();
    assertThat(LOCAL.withTest("ninja"))
        .isEqualTo(
            new StartRequest.Local(
                "/cwd", Map.of("A", "1"), List.of("A"), "ninja", ROLES, Teamwork.USUAL));
    assertThat(LOCAL.withEnvironment(null))
        .isEqualTo(
            new StartRequest.Local("/cwd", null, List.of("A"), "make", ROLES, Teamwork.USUAL));
    assertThat(LOCAL.with(null))
        .isEqualTo(new StartRequest.Local("/cwd", Map.of("A", "1"), List.of("A"), "make", ROLES));
  }
}
