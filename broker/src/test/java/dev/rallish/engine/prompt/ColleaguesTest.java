package dev.rallish.engine.prompt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import dev.rallish.engine.session.Post;
import dev.rallish.engine.session.Table;
import org.junit.jupiter.api.Test;

class ColleaguesTest {
  private static final String THREE =
      "routing: handoff_then_round_robin\nroles: [{id: a, runtime: fake}, {id: b, runtime: fake}, {id: c, runtime: fake}]";

  private static String prompt(Table table) {
    return new Prompts().turn(table.session(), Briefing.NONE).text();
  }

  private static Table withSpecialist() {
    return Table.of(
        "roles: [{id: a, runtime: fake}]", Table.extra("dba", Post.Duty.SPECIALIST, "a"));
  }

  @Test
  void aSpecialistHearsOnlyTheQuestionAndItsAskerHearsTheAnswer() {
    Table table = withSpecialist();
    assertThat(prompt(table)).contains("- dba: knows dba");

    assertThat(prompt(table.delegates("dba", "Which index?")))
        .contains("Which index?")
        .doesNotContain("Fix the bug");
    assertThat(prompt(table.says("A partial one.")))
        .containsSubsequence("Your question to dba", "A partial one.")
        .doesNotContain("Turn 2, dba");
  }

  @Test
  void aQuestionToAStrangerGetsNoAnswer() {
    assertThat(prompt(withSpecialist().delegates("nobody", "Why?"))).contains("No answer came");
  }

  @Test
  void onlyABatonThatLeavesItsUsualWayComesWithAHandOff() {
    assertThat(prompt(Table.of(THREE).handsOffTo("b"))).doesNotContain("A hand-off to you");
    assertThat(prompt(Table.of(THREE).handsOffTo("c")))
        .containsSubsequence("A hand-off to you", "From: a, on turn 1", "None beyond");
  }

  @Test
  void aHandOffCarriesItsTaskAndConstraints() {
    Report report =
        ReportBlock.in(
                """
                ```rallish
                {"summary": "Half way.", "handoff": {"task": "Add the index", "constraints": "No downtime"}}
                ```
                """,
                text -> text)
            .report();

    assertThat(prompt(Table.of(THREE).reports(report)))
        .contains("Background: Half way.", "Task: Add the index", "Constraints: No downtime");
  }

  @Test
  void whoeverTakesOverRejectedWorkIsToldWhoMayNotReviseIt() {
    Table table =
        Table.of(
            "lockout: true\nexit_when: [reviewer_approved]\nroles: [{id: a, runtime: fake}, {id: reviewer, runtime: fake}]",
            Table.extra("spare", Post.Duty.STANDBY, "a"));

    assertThat(prompt(table.edits().done().rejects()))
        .contains("Revise the work", "that of a, who may not revise it");
  }
}
