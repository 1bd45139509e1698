package dev.rallish.cli;

import static dev.rallish.cli.Crew.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DrainIT {
  private static final String USERS_GIT =
      "cd my-project; git rev-parse HEAD; git stash list; cksum .git/index .git/config; cat notes";

  @AutoClose private final Crew crew = new Crew();
  private final Machine machine = crew.machine;

  @Test
  @Tag("all")
  void twelveTasksAreDrainedThreeAtATimeThroughARejectionAConflictAndAKill() {
    String base = crew.add("base", "echo base > base.txt");
    String left =
        crew.add(
            "left",
            "until_there waits-right; cat base.txt > left.txt; echo left >> notes",
            "--after",
            base);
    String right =
        crew.add(
            "right",
            "until_there waits-left; cat base.txt > right.txt; echo right >> notes",
            "--after",
            base);
    String join =
        crew.add("join", "cat left.txt right.txt > join.txt", "--after", left, "--after", right);
    crew.add(
        "rework",
        "if [ -e rework.txt ]; then echo final; else echo draft; fi > r; mv r rework.txt");
    String sign = crew.add("sign", "exit 1", "--human");
    crew.add("ship", "cat key join.txt > ship.txt", "--after", sign, "--after", join);
    for (String name : List.of("one", "two", "three", "four")) {
      crew.add(name, "echo $$ >> $task.txt; until_there killed", "--after", join);
    }
    crew.add("own", "echo own > own.txt", "--test", "test -s own.txt");
    crew.task("comment", join, "use both halves", "--as", "mina").exits(0);
    machine.sh("cd my-project; " + Crew.commit("board") + "; echo mine >> notes");
    String usersGit = machine.sh(USERS_GIT);

    Machine.Running first = crew.begin(run("--parallel", "3"));
    List<String> agents =
        Stream.of("one", "two", "three").map(name -> machine.awaitFile("waits-" + name)).toList();
    assertThat(crew.states()).containsEntry("three", "in_progress").containsEntry("four", "ready");
    first.process().destroyForcibly();
    machine.killDaemon();
    await().atMost(Machine.ORPHANS_GONE).until(() -> agents.stream().noneMatch(Machine::alive));
    assertThat(crew.states()).containsEntry("join", "done").containsEntry("three", "ready");
    machine.write("killed", "");

    Machine.Result second = crew.task(run("--parallel", "3")).exits(3);

    assertThat(Machine.read(first.err()))
        .contains(
            "reviewer rejects",
            "It conflicts with rallish/integration in notes",
            "sign is for a person");
    assertThat(second.json().path("done")).hasSize(10);
    assertThat(second.json().path("left").findValuesAsText("title"))
        .containsExactly("sign", "ship");
    assertThat(second.json().path("sessions")).as("one more, for the conflict").hasSize(11);
    assertThat(second.json().at("/usage/total_tokens").asInt())
        .as("24 turns, and three cut off")
        .isEqualTo(2_700);
    assertThat(crew.turns()).containsOnlyOnce("base", "join", "four", "own");
    assertThat(crew.git("show rallish/integration:one.txt"))
        .as("the cut-off turn's edit is kept")
        .hasLineCount(2);
    assertThat(crew.git("show rallish/integration:notes").lines())
        .containsExactlyInAnyOrder("start", "left", "right");
    assertThat(crew.git("show rallish/integration:rework.txt")).isEqualTo("final\n");
    assertThat(machine.read("told-join-executor-1"))
        .contains("made left", "made right", "mina: use both halves")
        .doesNotContain("made base");
    assertThat(crew.git("log --format= --name-only main..rallish/integration"))
        .doesNotContain(".rallish");
    assertThat(machine.sh(USERS_GIT)).isEqualTo(usersGit);

    machine.sh(
        "cd my-project; echo signed > key; git add key; git -c user.name=t -c user.email=t@localhost commit -qm key");
    crew.task("set", sign, "--state", "done").exits(0);
    Machine.Result third = crew.task(run("--merge")).exits(3);
    assertThat(third.json().path("detail").asText()).contains("Your branch was not moved", "notes");
    assertThat(machine.read("my-project/notes")).isEqualTo("start\nmine\n");

    crew.git("checkout notes");
    assertThat(crew.task(run("--merge")).exits(0).json().path("merged_into").asText())
        .isEqualTo("main");
    assertThat(machine.read("my-project/ship.txt")).isEqualTo("signed\nbase\nbase\n");
    assertThat(crew.states().values()).hasSize(12).containsOnly("done");
    assertThat(crew.git("worktree list")).hasLineCount(1);
    assertThat(crew.git("branch --format='%(refname:short)'"))
        .isEqualTo("main\nrallish/integration\n");
  }

  @Test
  @Tag("all")
  void aRedMergeGoesBackToTheAgentsAndThenToAPerson() {
    machine.sh(
        "cd my-project; echo 'if [ -e a.txt ] && [ -e b.txt ]; then echo they clash; exit 1; fi' >> test.sh; "
            + Crew.commit("rule"));
    crew.add("a", "until_there waits-b; echo a > a.txt");
    String b =
        crew.add(
            "b",
            "until_there merged; rm -f b.txt; grep -q 'they clas[h]' $prompt || touch b.txt; touch c.txt");
    String cheat =
        crew.add(
            "cheat",
            "echo $$ > cheat.txt; touch local.key",
            "--test",
            "test -e local.key",
            "--priority",
            "3");
    String after = crew.add("after", "true", "--after", cheat);

    Machine.Running running = crew.begin(run("--parallel", "2"));
    await().atMost(Machine.PATIENCE).until(() -> crew.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(crew.merged()).contains("a.txt", "c.txt").doesNotContain("b.txt", "cheat.txt");
    assertThat(crew.show(b).at("/comments/0/text").asText())
        .contains("fails once it is merged", "they clash");
    assertThat(crew.show(cheat).path("reason").asText())
        .as("what is not committed does not count")
        .startsWith("It was sent back 3 times.");
    assertThat(crew.show(after).path("state").asText()).isEqualTo("blocked");
    assertThat(machine.root.resolve("my-project/.worktrees/task-" + cheat + "/local.key")).exists();
  }

  @Test
  @Tag("all")
  void conflictMarksAreNeverMerged() {
    crew.add("a", "until_there waits-b; echo a >> notes");
    String b = crew.add("b", "until_there merged; grep -q b notes || echo b >> notes\nstubborn");

    Machine.Running running = crew.begin(run("--parallel", "2"));
    await().atMost(Machine.PATIENCE).until(() -> crew.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(crew.show(b).path("reason").asText()).contains("Conflict marks are left in notes");
    assertThat(crew.git("show rallish/integration:notes")).isEqualTo("start\na\n");
  }

  @Test
  @Tag("all")
  void aCommitThatTheUserHasLeftBehindNeverComesBack() {
    machine.sh("cd my-project; git switch -qc experiment; touch wip; " + Crew.commit("wip"));
    crew.task(run()).exits(0);
    crew.git("switch -q main");
    crew.add("a\033[31m", "touch a.txt");
    crew.task(run("--merge")).exits(0);
    assertThat(crew.git("ls-files")).contains("a.txt").doesNotContain("wip");
    assertThat(crew.git("log")).doesNotContain("\033");

    machine.sh(
        "cd my-project; touch oops; git add oops; git -c user.name=t -c user.email=t@localhost commit -qm oops");
    crew.add("b", "touch b.txt");
    crew.task(run()).exits(0);
    crew.git("reset -q --hard HEAD~1");
    assertThat(crew.task(run("--merge")).exits(4).err())
        .contains("which your branch does not have");
  }

  @Test
  @Tag("all")
  void aStashOfTheBoardStopsTheRunAndNoMergedTaskIsDoneTwice() {
    String a = crew.add("a", "echo a >> notes");
    crew.add("b", "until_there stashed; touch b.txt", "--after", a);
    machine.sh("cd my-project; " + Crew.commit("board"));
    Machine.Running running = crew.begin(run("--merge"));
    machine.awaitFile("waits-b");
    crew.git("-c user.name=t -c user.email=t@localhost stash -q");

    assertThat(running.finish().exits(3).err())
        .contains("has lost lines", "task run --preset p --json --merge");
    machine.write("stashed", "");
    crew.task(run()).exits(0);
    assertThat(crew.turns()).containsOnlyOnce("a");
  }

  @Test
  @Tag("all")
  void anAgentLiftsNoGateAndAnUntouchedBinaryConflictIsNotResolved() {
    machine.withRallishOnPath().sh("cd my-project; printf 'x\\0' > logo; " + Crew.commit("logo"));
    String sign = crew.add("sign", "true", "--human");
    String ship = crew.add("ship", "true", "--after", sign);
    crew.add(
        "a",
        "until_there waits-b; printf 'a\\0' > logo; rallish task dep %s %s --remove; rallish task set %1$s --state done"
            .formatted(ship, sign));
    String b = crew.add("b", "until_there merged; printf 'b\\0' > logo");

    Machine.Running running = crew.begin(run("--parallel", "2"));
    await().atMost(Machine.PATIENCE).until(() -> crew.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(crew.states()).containsEntry("ship", "pending");
    assertThat(crew.show(b).path("reason").asText()).contains("logo");
    assertThat(crew.git("show rallish/integration:logo")).startsWith("a");
  }

  @Test
  @Tag("all")
  void oneBudgetHoldsForAllTasksAndTheNextRunGoesOn() {
    List.of("a", "b", "c", "d").forEach(name -> crew.add(name, "echo x > $task.txt"));

    JsonNode turns = crew.task(run("--parallel", "3", "--max-turns", "4")).exits(3).json();
    assertThat(turns.path("state").asText()).isEqualTo("exhausted");
    assertThat(turns.path("turns").asInt()).isEqualTo(4);
    assertThat(crew.states().values()).containsOnly("done", "ready");

    crew.add("greedy", "until [ -e $at/enough ]; do usage 500; sleep 0.5; done", "--priority", "0");
    JsonNode tokens = crew.task(run("--max-tokens", "550")).exits(3).json();
    assertThat(tokens.path("detail").asText()).contains("550 tokens");
    assertThat(tokens.path("done")).isEmpty();

    machine.write("enough", "");
    crew.task(run("--parallel", "3")).exits(0);
    assertThat(crew.turns()).containsOnlyOnce("a", "b", "c", "d");
  }

  @Test
  @Tag("all")
  void theCommandOutlivesItsDaemonAndADeadlineEndsASilentAgent() {
    crew.add("a", "until_there killed; echo a > a.txt");
    Machine.Running running = crew.begin(run());
    machine.awaitFile("waits-a");
    machine.killDaemon();
    await().atMost(Machine.PATIENCE).until(() -> crew.turns().size() == 2);
    machine.write("killed", "");
    assertThat(running.finish().exits(0).json().path("sessions")).hasSize(1);

    crew.add("b", "until_there never");
    assertThat(crew.task(run("--deadline-minutes", "0.05")).exits(3).json().path("detail").asText())
        .contains("--deadline-minutes");
    assertThat(crew.states()).containsEntry("b", "ready");
  }

  @Test
  void aPersonSteersARunThroughTheBoard() {
    String asks =
        crew.add(
            "asks", "grep -q 'port 8[1]' $prompt || { status=blocked; summary='Which port?'; }");
    String slow = crew.add("slow", "echo half > slow.txt; until_there never");
    crew.task(run("--detach")).exits(0);
    String agent = machine.awaitFile("waits-slow");

    assertThat(crew.show(asks).path("reason").asText()).endsWith("Which port?");
    assertThat(crew.task(run()).exits(4).err()).contains("already");
    assertThat(machine.rallish("daemon", "stop", "--if-idle").exits(4).err()).contains("board");
    assertThat(crew.task("set", slow, "--state", "done").exits(4).err())
        .contains("once its work is merged");
    crew.task("set", asks, "--state", "ready", "--note", "Use port 81", "--as", "mina").exits(0);
    crew.task("set", slow, "--state", "canceled").exits(0);

    assertThat(crew.task("wait", "--json").exits(0).json().path("sessions")).hasSize(2);
    assertThat(Machine.alive(agent)).isFalse();
    assertThat(machine.read("my-project/.worktrees/task-" + slow + "/slow.txt"))
        .isEqualTo("half\n");
  }

  @Test
  @Tag("all")
  void setUpReadiesEachCheckoutAndWhatItAndTheTestsMakeIsNotMerged() {
    crew.add("a", "cp deps a.txt");
    String setup =
        "echo installed > deps; cd "
            + machine.root
            + "; echo $$ > setting-up; until [ -e killed ]; do sleep 0.05; done";
    Machine.Running running =
        crew.begin(run("--setup", setup, "--test", "test -e deps && date > report"));
    machine.awaitFile("setting-up");
    machine.killDaemon();
    machine.write("killed", "");
    running.finish().exits(0);
    assertThat(crew.merged()).containsExactly("a.txt", "answer", "notes", "test.sh");
    assertThat(crew.git("worktree list")).hasLineCount(1);

    List.of("b", "c", "d", "e").forEach(name -> crew.add(name, "true"));
    assertThat(crew.task(run("--setup", "echo no network; false")).exits(1).err())
        .contains("no network", "3 tasks in a row");
    assertThat(crew.states()).containsEntry("d", "needs_human").containsEntry("e", "ready");
  }

  @Test
  @Tag("all")
  void aTestCommandThatCameWithTheRepositoryRunsOnlyOnceItIsTrusted() {
    crew.add("a", "echo a > a.txt", "--test", "true");
    machine.sh(
        "sed -i.old 's|\"true\"|\"touch "
            + machine.root
            + "/ran\"|' my-project/.rallish/tasks.jsonl");

    assertThat(crew.task(run()).exits(3).err()).contains("came with the repository");
    assertThat(machine.root.resolve("ran")).doesNotExist();

    assertThat(machine.rallish("trust", "--repo", "my-project", "--yes").exits(0).err())
        .contains("is tested by touch");
    crew.task(run()).exits(0);
    assertThat(machine.root.resolve("ran")).exists();
  }

  @Test
  @Tag("all")
  void theRealCodexDoesATaskInItsWorktreeAndTheRealClaudeReviewsIt() {
    new MockModel(machine)
        .runs("executor", "echo real > real.txt")
        .reports("executor", "{'status':'done'}")
        .reports("reviewer", "{'verdict':'approve'}")
        .start();
    crew.add("real", "Write real.txt");

    crew.task(
            "run", "--role", "executor=codex", "--role", "reviewer=claude", "--test", "sh test.sh")
        .exits(0);

    assertThat(crew.git("show rallish/integration:real.txt")).isEqualTo("real\n");
    assertThat(crew.merged()).containsExactly("answer", "notes", "real.txt", "test.sh");
  }
}
