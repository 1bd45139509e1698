package dev.rallish.cli;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/**
 * The page in a real Chromium. Each test's steps are the scene of its name in
 * scripts/web/dashboard.mjs.
 */
@Tag("all")
class DashboardIT {
  @AutoClose private final MockGitHub github = new MockGitHub();
  private final Machine machine = github.machine.withRallishOnPath();
  private String scene;

  @BeforeEach
  void setUpAgents(TestInfo test) {
    scene = test.getTestMethod().orElseThrow().getName();
    String paid =
        "echo '{\"rallish\":\"usage\",\"input_tokens\":100,\"output_tokens\":0,\"cost_usd\":0.25}'; at='"
            + machine.root
            + "'\n";
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\ntest_command: sh test.sh\nroles:\n- "
            + machine.role(
                "executor",
                "-$$",
                paid
                    + """
            if [ -e "$at/words" ]; then tee answer < "$at/words"; exit; fi
            if grep -q ^Ask "$prompt" && ! grep -q 'Use 42' "$prompt"; then report '{"status":"blocked","summary":"Which number?"}'; exit; fi
            echo Reading the failing test
            while grep -q ^Slow "$prompt" && [ ! -e "$at/go" ]; do sleep 0.1; done
            echo 42 > answer; report '{"status":"done","summary":"It is 42","scratch":"Mind the **answer**"}'
            """)
            + "\n- "
            + machine.role(
                "reviewer",
                "-$$",
                paid + "report '{\"verdict\":\"approve\",\"summary\":\"Sound\"}'"));
    machine.rallish("project", "add", "my-project").exits(0);
  }

  private void play(String... args) {
    machine
        .node(
            "web/dashboard.mjs",
            Stream.concat(Stream.of(scene), Arrays.stream(args)).toArray(String[]::new))
        .finish()
        .exits(0);
  }

  @Test
  void aSessionIsStartedWatchedRewoundAndForked() {
    play();
  }

  @Test
  void whatNeedsAPersonIsDealtWith() {
    play();
  }

  @Test
  void toolCallsAreApprovedAndDenied() {
    machine.preset(
        "exit_when: [agent_done]\nroles: [{id: solo, runtime: claude, tools: {require_approval: ['shell:mkdir']}}]");
    new MockModel(machine)
        .runs("solo", "mkdir first")
        .runs("solo", "mkdir second")
        .reply(Map.of("text", "```rallish\n{\"status\":\"done\"}\n```"))
        .start();
    play();
  }

  @Test
  @Tag("all")
  void anAnswerIsKeptAndNeverLandsOnALaterQuestion() {
    play();
  }

  @Test
  @Tag("all")
  void aDiffNamesEveryFileThatItCuts() {
    machine.preset(
        "budget: {max_turns: 1}\nroles: ["
            + machine.role(
                "solo",
                "mkdir 'a b'; echo x | tee z > 'a b/한.txt'; head -c 4000000 /dev/zero | tr '\\0' x > big")
            + "]");
    play();
  }

  @Test
  void hostileTextStaysText() {
    play();
  }

  @Test
  void theLinkWorksOnceAndItsCredentialStaysAtThisPort() {
    play();
  }

  @Test
  @Tag("all")
  void thePageOutlivesItsDaemon() {
    play();
  }

  @Test
  @Tag("all")
  void aLongRallyIsShownAWindowAtATime() {
    String id = machine.sh("rallish rally new --participants a,b").strip();
    for (int turn = 1; turn <= 200; turn++) {
      machine.post(
          "/sessions/" + id + "/turn",
          "{'as':'%s','summary':'Remark %d.'}".formatted(turn % 2 == 1 ? "a" : "b", turn));
    }
    play(id);
  }

  @Test
  void dispatchesAreListedAndCleanedByProject() {
    github.issue(42, "owner", "Fix it");
    machine.sh(
        "git init -q other; rallish project add other; rallish dispatch issue 42 --prepare --repo my-project");
    play();
  }
}
