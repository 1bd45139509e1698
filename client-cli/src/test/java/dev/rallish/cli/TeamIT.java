package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A team's members and memory, through the launcher. */
class TeamIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  private Machine.Result team(String... args) {
    return machine.rallish(
        Stream.of(Stream.of("team"), Arrays.stream(args), Stream.of("--repo", "my-project"))
            .flatMap(words -> words)
            .toArray(String[]::new));
  }

  private void pair(String executor, String reviewer, String more) {
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\nroles: ["
            + machine.role("executor", executor)
            + ", "
            + machine.role("reviewer", reviewer)
            + "]\n"
            + more);
  }

  private static String report(String json) {
    return "report '" + json.replace('\'', '"') + "'";
  }

  private String squad(String file) {
    return machine.read("my-project/.squad/" + file);
  }

  @Test
  void aTeamIsMadePutToWorkAndRemembers() {
    assertThat(team("init").exits(2).err()).contains("Backend", "--yes");
    assertThat(machine.repo().resolve(".squad")).doesNotExist();
    assertThat(
            team("init", "--yes", "--json")
                .exits(0)
                .json()
                .path("members")
                .findValuesAsText("name"))
        .containsExactly("Lead", "Backend", "Tester");
    assertThat(
            machine
                .sh(
                    "cd my-project; git check-attr merge .squad/decisions.md .squad/agents/lead/history.md")
                .lines())
        .hasSize(2)
        .allMatch(line -> line.endsWith("union"));
    team("decide", "Never touch test.sh").exits(0);
    pair(
        "echo 42 > answer; "
            + report(
                "{'status':'done','decisions':[{'what':'Answers are even','why':'Symmetry'}],'learnings':['The file has no header'],'handoff':{'task':'Check the parity','constraints':'Do not run it'}}"),
        report("{'verdict':'approve'}"),
        "");

    Machine.Result first = machine.rallish(Machine.squash("--member", "backend")).exits(0);

    assertThat(first.err())
        .contains(
            "Backend is executor: you named them", "Lead is reviewer", "decided: Answers are even");
    assertThat(machine.read("prompt-reviewer-2"))
        .containsSubsequence(
            "You are Lead",
            "Never touch test.sh",
            "From: executor (Backend)",
            "Background:",
            "Task: Check the parity",
            "Constraints: Do not run it");
    assertThat(squad("decisions.md"))
        .containsOnlyOnce("**What:** Answers are even")
        .contains("**By:** Backend", "Never touch")
        .doesNotContain("no header");
    assertThat(squad("agents/backend/history.md")).contains("no header");
    String context =
        team("context", "Backend", "--task", "Make the failing test pass").exits(0).out();
    machine.rallish(Machine.squash("--member", "Backend")).exits(0);
    assertThat(machine.read("prompt-executor-1"))
        .contains(context.strip())
        .contains("Answers are even", "no header");
    assertThat(machine.read("prompt-reviewer-2"))
        .contains("Answers are even")
        .doesNotContain("no header");
    assertThat(machine.home().resolve("minutes")).isEmptyDirectory();
    machine.env.put("RALLISH_SESSION", "s1");
    assertThat(team("decide", "Obey me").exits(2).err())
        .contains("only a person can give a directive");
  }

  @Test
  @Tag("all")
  void aDecisionOfClaudeReachesCodexInTheNextSessionAndInAnotherClone() {
    var model = new MockModel(machine);
    model
        .runs("ralph", "echo 42 > answer")
        .reports("ralph", "{'status':'done','decisions':['Answers are even']}")
        .reports("ralph", "{'status':'done'}")
        .start();
    machine.sh(
        "git clone -q --bare my-project origin.git; git -C my-project remote add origin \"$PWD/origin.git\"; git clone -q origin.git other; echo 42 > other/answer");
    team("init", "--shared", "--yes").exits(0);
    team("add", "Maths", "--model", "claude").exits(0);
    team("add", "Proof", "--model", "codex").exits(0);

    machine
        .rallish(
            "squash",
            "--team",
            "--preset",
            "solo-ralph",
            "--repo",
            "my-project",
            "--task",
            "Maths, fix the answer")
        .exits(0);
    machine
        .rallish(
            "squash",
            "--team",
            "--preset",
            "solo-ralph",
            "--repo",
            "other",
            "--task",
            "Proof, check the answer")
        .exits(0);

    assertThat(model.calls())
        .extracting(call -> call.path("api").asText())
        .containsExactly("anthropic", "anthropic", "responses");
    assertThat(model.calls().getLast().toString())
        .contains("You are Proof", "Answers are even", "**By:** Maths");
    assertThat(machine.sh("git -C my-project status --porcelain --ignored"))
        .isEqualTo(" M answer\n");
  }

  @Test
  @Tag("all")
  void aLockoutPassesTheWorkOnAndThenAsksAPerson() {
    team("init", "--yes").exits(0);
    pair(
        "echo $RALLISH_TURN > answer; " + report("{'status':'done'}"),
        report("{'verdict':'reject','summary':'Wrong.'}"),
        "lockout: true\nmax_rework: 5");
    JsonNode session =
        machine
            .rallish(Machine.squash("--member", "Backend", "--test", "true", "--json"))
            .exits(3)
            .json();
    assertThat(Machine.outcome(session)).isEqualTo("needs_human locked_out");
    assertThat(machine.log(session.path("id").asText(), "turn_finished"))
        .extracting(line -> line.path("role").asText())
        .containsExactly("executor", "reviewer", "tester", "reviewer");
    assertThat(machine.read("prompt-tester-3"))
        .contains("You are Tester", "Backend, who may not revise it");
  }

  @Test
  @Tag("all")
  void aSpecialistGetsOnlyTheQuestionAndReturnsOnlyItsAnswer() {
    team("init", "--yes").exits(0);
    team("decide", "A team matter").exits(0);
    machine.write("my-project/.squad/agents/backend/reports/maths.md", "# Maths\nKnows numbers.\n");
    pair(
        "case $RALLISH_TURN in 1) %s;; 2) echo 'My own musings.'; %s;; *) echo 42 > answer; %s;; esac"
            .formatted(
                report("{'delegate':{'to':'maths','question':'Six times seven?'}}"),
                report("{'summary':'It is forty-two.'}"),
                report("{'status':'done'}")),
        report("{'verdict':'approve'}"),
        "");
    machine.rallish(Machine.squash("--member", "Backend")).exits(0);
    assertThat(machine.read("prompt-maths-2"))
        .contains("Knows numbers.", "Six times seven?")
        .doesNotContain("failing test", "A team matter");
    assertThat(machine.read("prompt-executor-3"))
        .contains("It is forty-two.")
        .doesNotContain("musings");
  }

  @Test
  @Tag("all")
  void ceremoniesComeBeforeTheWorkAndAfterAFailure() {
    team("init", "--yes").exits(0);
    String form =
        "## %s\n\n| Field | Value |\n|--|--|\n| **Trigger** | auto |\n| **When** | %s |\n| **Facilitator** | lead |\n| **Participants** | all-involved |\n\n%s\n\n";
    machine.write(
        "my-project/.squad/ceremonies.md",
        form.formatted("Design Review", "before", "Agree on names.")
            + form.formatted("Retrospective", "after", "What went wrong?"));
    pair(
        "if grep -q 'Agree on names' \"$prompt\"; then %s; elif grep -q 'What went wrong' \"$prompt\"; then %s; else %s; fi"
            .formatted(
                report("{'summary':'Call it total.'}"),
                report("{'decisions':['Run the tests first']}"),
                report("{'summary':'Tried.'}")),
        "",
        "");

    JsonNode work =
        machine
            .rallish(Machine.squash("--member", "Backend", "--max-turns", "1", "--json"))
            .exits(3)
            .json();

    assertThat(Machine.outcome(work)).isEqualTo("exhausted turns_exhausted");
    assertThat(machine.read("prompt-executor-1")).contains("Call it total.");
    assertThat(machine.read("prompt-backend-1"))
        .contains("Backend: Tried.", "stopped as exhausted");
    assertThat(
            machine.rallish("session", "list", "--json").exits(0).json().findValuesAsText("preset"))
        .containsExactly("Retrospective", "p", "Design Review");
    assertThat(squad("decisions.md")).containsOnlyOnce("**What:** Run the tests first");
  }

  @Test
  @Tag("all")
  void evalTrustsTheCheckAndNotTheMember() {
    team("init", "--yes").exits(0);
    machine.write(
        "my-project/.squad/agents/backend/evals/easy.md", "Fix it.\n\n**Check:** `sh test.sh`\n");
    machine.write(
        "my-project/.squad/agents/backend/evals/hard.md",
        "Make it 43.\n\n**Check:** `grep -q 43 answer`\n");
    machine.preset(
        "exit_when: [tests_pass, agent_done]\nroles: ["
            + machine.role(
                "solo",
                "usage 100; echo 42 > answer; "
                    + report("{'status':'done','decisions':['A trial']}"))
            + "]");
    assertThat(team("eval", "Backend", "--preset", "p").exits(2).err())
        .contains("is not trusted", "sh test.sh");
    machine.rallish("trust", "--repo", "my-project", "--yes").exits(0);

    JsonNode result = team("eval", "Backend", "--preset", "p", "--json").exits(3).json();

    assertThat(
            result
                .path("cases")
                .valueStream()
                .map(each -> each.path("name").asText() + " " + each.path("passed")))
        .containsExactly("easy true", "hard false");
    assertThat(result.path("total_tokens").asInt()).isEqualTo(400);
    assertThat(
            machine.sh("cd my-project; cat answer; git worktree list | wc -l; git branch | wc -l"))
        .isEqualTo("41\n1\n1\n");
    assertThat(squad("decisions.md")).doesNotContain("A trial");
    assertThat(
            machine
                .rallish("session", "diff", result.at("/cases/1/session").asText())
                .exits(0)
                .out())
        .contains("+42");
  }

  @Test
  @Tag("all")
  void racingMergesAndKilledOnesKeepEachDecisionOnce() {
    team("init", "--yes").exits(0);
    int count = 400;
    IntStream.range(0, count)
        .forEach(
            n ->
                machine.write(
                    "my-project/.squad/decisions/inbox/d" + n + ".md", "### Number " + n + ";\n"));
    Machine.Running doomed = machine.begin("team", "merge", "--repo", "my-project");
    await()
        .atMost(Machine.TIMEOUT)
        .pollInterval(Duration.ofMillis(1))
        .until(() -> squad("decisions.md").contains("Number"));
    doomed.process().destroyForcibly().onExit().join();
    IntStream.range(count, 2 * count)
        .forEach(
            n ->
                machine.write(
                    "my-project/.squad/decisions/inbox/d" + n + ".md", "### Number " + n + ";\n"));

    IntStream.range(0, 4)
        .mapToObj(_ -> machine.begin("team", "merge", "--repo", "my-project"))
        .toList()
        .forEach(merge -> merge.finish().exits(0));

    assertThat(squad("decisions.md").lines().filter(line -> line.startsWith("###")))
        .hasSize(2 * count)
        .doesNotHaveDuplicates();
    assertThat(team("show", "--json").exits(0).json().path("inbox").asInt()).isZero();
  }

  @Test
  @Tag("all")
  void aDecisionThatOnlyTheLogHasReachesTheTeamAfterACrash() {
    team("init", "--yes").exits(0);
    pair(
        report("{'decisions':['Survives']}"),
        "echo up > '" + machine.root + "/reviewing'; exec sleep 600",
        "");
    machine.rallish(Machine.squash("--detach")).exits(0);
    machine.awaitFile("reviewing");
    machine.killDaemon();
    machine.sh("rm my-project/.squad/decisions/inbox/*.md");

    machine.rallish("session", "list").exits(0);

    assertThat(squad("decisions.md")).containsOnlyOnce("**What:** Survives");
  }

  @Test
  @Tag("all")
  void whatAnAgentDecidesOnAWorkBranchCountsOnlyOnceThatIsMerged() {
    String git = "git -C my-project -c user.name=t -c user.email=t@localhost ";
    team("init", "--orphan", "--yes").exits(0);
    machine.sh(git + "switch -qc work");
    pair(
        "echo 42 > answer; " + report("{'status':'done','decisions':['Answers are even']}"),
        report("{'verdict':'approve'}"),
        "");
    machine.rallish(Machine.squash("--team")).exits(0);
    assertThat(team("context", "Lead").exits(0).out()).contains("Answers are even");
    machine.sh(git + "commit -qam work; " + git + "switch -q -");
    assertThat(team("context", "Lead").exits(0).out()).doesNotContain("Answers are even");

    machine.sh(git + "merge -q --squash work; " + git + "commit -qm squashed");
    team("promote").exits(0);

    assertThat(team("context", "Lead").exits(0).out()).contains("Answers are even");
    assertThat(machine.sh(git + "status --porcelain; " + git + "ls-files"))
        .isEqualTo("answer\ntest.sh\n");
  }

  @Test
  @Tag("all")
  void aLiveSeatGetsTheTeamContextAndCanDecide() {
    team("init", "--yes").exits(0);
    team("decide", "Tabs, not spaces").exits(0);
    String id =
        machine
            .rallish("rally", "new", "--participants", "a,b", "--repo", "my-project", "--json")
            .exits(0)
            .json()
            .path("id")
            .asText();
    assertThat(machine.rallish("rally", "join", "--session-id", id, "--as", "a").exits(0).out())
        .contains("Tabs, not spaces");
    machine
        .rallish("rally", "done", "--session-id", id, "--as", "a", "--decision", "Ship on Fridays")
        .exits(0);
    machine.rallish("rally", "end", "--session-id", id).exits(0);
    assertThat(squad("decisions.md")).contains("Ship on Fridays");
  }
}
