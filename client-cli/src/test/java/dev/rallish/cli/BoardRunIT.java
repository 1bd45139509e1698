package dev.rallish.cli;

import static dev.rallish.cli.BoardFixture.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BoardRunIT {
  private static final String USERS_GIT =
      "cd my-project; git rev-parse HEAD; git stash list; cksum .git/index .git/config; cat notes";

  @AutoClose private final BoardFixture fixture = new BoardFixture();
  private final Machine machine = fixture.machine;

  @Test
  @Tag("all")
  void twelveTasksAreDoneThreeAtATimeDespiteARejectionAConflictAndAKill() {
    String base = fixture.add("base", "echo base > base.txt");
    String left =
        fixture.add(
            "left",
            "until_there waits-right; cat base.txt > left.txt; echo left >> notes",
            "--after",
            base);
    String right =
        fixture.add(
            "right",
            "until_there waits-left; cat base.txt > right.txt; echo right >> notes",
            "--after",
            base);
    String join =
        fixture.add("join", "cat left.txt right.txt > join.txt", "--after", left, "--after", right);
    fixture.add(
        "rework",
        "if [ -e rework.txt ]; then echo final; else echo draft; fi > r; mv r rework.txt");
    String sign = fixture.add("sign", "exit 1", "--human");
    fixture.add("ship", "cat key join.txt > ship.txt", "--after", sign, "--after", join);
    for (String name : List.of("one", "two", "three", "four")) {
      fixture.add(name, "echo $$ >> $task.txt; until_there killed", "--after", join);
    }
    fixture.add("own", "echo own > own.txt", "--test", "test -s own.txt");
    fixture.task("comment", join, "use both halves", "--as", "mina").exits(0);
    machine.sh("cd my-project; " + BoardFixture.commit("board") + "; echo mine >> notes");
    String usersGit = machine.sh(USERS_GIT);

    Machine.Running first = fixture.begin(run("--parallel", "3"));
    List<String> agents =
        Stream.of("one", "two", "three").map(name -> machine.awaitFile("waits-" + name)).toList();
    assertThat(fixture.states())
        .containsEntry("three", "in_progress")
        .containsEntry("four", "ready");
    first.process().destroyForcibly();
    machine.killDaemon();
    await().atMost(Machine.ORPHANS_GONE).until(() -> agents.stream().noneMatch(Machine::alive));
    assertThat(fixture.states()).containsEntry("join", "done").containsEntry("three", "ready");
    machine.write("killed", "");

    Machine.Result second = fixture.task(run("--parallel", "3")).exits(3);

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
    assertThat(fixture.turns()).containsOnlyOnce("base", "join", "four", "own");
    assertThat(fixture.git("show rallish/integration:one.txt"))
        .as("the cut-off turn's edit is kept")
        .hasLineCount(2);
    assertThat(fixture.git("show rallish/integration:notes").lines())
        .containsExactlyInAnyOrder("start", "left", "right");
    assertThat(fixture.git("show rallish/integration:rework.txt")).isEqualTo("final\n");
    assertThat(machine.read("told-join-executor-1"))
        .contains("made left", "made right", "mina: use both halves")
        .doesNotContain("made base");
    assertThat(fixture.git("log --format= --name-only main..rallish/integration"))
        .doesNotContain(".rallish");
    assertThat(machine.sh(USERS_GIT)).isEqualTo(usersGit);

    machine.sh(
        "cd my-project; echo signed > key; git add key; git -c user.name=t -c user.email=t@localhost commit -qm key");
    fixture.task("set", sign, "--state", "done").exits(0);
    Machine.Result third = fixture.task(run("--merge")).exits(3);
    assertThat(third.json().path("detail").asText()).contains("Your branch was not moved", "notes");
    assertThat(machine.read("my-project/notes")).isEqualTo("start\nmine\n");

    fixture.git("checkout notes");
    assertThat(fixture.task(run("--merge")).exits(0).json().path("merged_into").asText())
        .isEqualTo("main");
    assertThat(machine.read("my-project/ship.txt")).isEqualTo("signed\nbase\nbase\n");
    assertThat(fixture.states().values()).hasSize(12).containsOnly("done");
    assertThat(fixture.git("worktree list")).hasLineCount(1);
    assertThat(fixture.git("branch --format='%(refname:short)'"))
        .isEqualTo("main\nrallish/integration\n");
  }

  @Test
  @Tag("all")
  void aMergeThatFailsTheTestsGoesBackToTheAgentsAndThenToAPerson() {
    machine.sh(
        "cd my-project; echo 'if [ -e a.txt ] && [ -e b.txt ]; then echo they clash; exit 1; fi' >> test.sh; "
            + BoardFixture.commit("rule"));
    fixture.add("a", "until_there waits-b; echo a > a.txt");
    String b =
        fixture.add(
            "b",
            "until_there merged; rm -f b.txt; grep -q 'they clas[h]' $prompt || touch b.txt; touch c.txt");
    String cheat =
        fixture.add(
            "cheat",
            "echo $$ > cheat.txt; touch local.key",
            "--test",
            "test -e local.key",
            "--priority",
            "3");
    String after = fixture.add("after", "true", "--after", cheat);

    Machine.Running running = fixture.begin(run("--parallel", "2"));
    await().atMost(Machine.TIMEOUT).until(() -> fixture.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(fixture.merged()).contains("a.txt", "c.txt").doesNotContain("b.txt", "cheat.txt");
    assertThat(fixture.show(b).at("/comments/0/text").asText())
        .contains("fails once it is merged", "they clash");
    assertThat(fixture.show(cheat).path("reason").asText())
        .as("what is not committed does not count")
        .startsWith("It was sent back 3 times.");
    assertThat(fixture.show(after).path("state").asText()).isEqualTo("blocked");
    assertThat(machine.root.resolve("my-project/.worktrees/task-" + cheat + "/local.key")).exists();
  }

  @Test
  @Tag("all")
  void conflictMarksAreNeverMerged() {
    fixture.add("a", "until_there waits-b; echo a >> notes");
    String b = fixture.add("b", "until_there merged; grep -q b notes || echo b >> notes\nstubborn");

    Machine.Running running = fixture.begin(run("--parallel", "2"));
    await().atMost(Machine.TIMEOUT).until(() -> fixture.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(fixture.show(b).path("reason").asText())
        .contains("Conflict marks are left in notes");
    assertThat(fixture.git("show rallish/integration:notes")).isEqualTo("start\na\n");
  }

  @Test
  @Tag("all")
  void aCommitThatTheUserHasLeftBehindNeverComesBack() {
    machine.sh(
        "cd my-project; git switch -qc experiment; touch wip; " + BoardFixture.commit("wip"));
    fixture.task(run()).exits(0);
    fixture.git("switch -q main");
    fixture.add("a\033[31m", "touch a.txt");
    fixture.task(run("--merge")).exits(0);
    assertThat(fixture.git("ls-files")).contains("a.txt").doesNotContain("wip");
    assertThat(fixture.git("log")).doesNotContain("\033");

    machine.sh(
        "cd my-project; touch oops; git add oops; git -c user.name=t -c user.email=t@localhost commit -qm oops");
    fixture.add("b", "touch b.txt");
    fixture.task(run()).exits(0);
    fixture.git("reset -q --hard HEAD~1");
    assertThat(fixture.task(run("--merge")).exits(4).err())
        .contains("which your branch does not have");
  }

  @Test
  @Tag("all")
  void aStashOfTheBoardStopsTheRunAndNoMergedTaskIsDoneTwice() {
    String a = fixture.add("a", "echo a >> notes");
    fixture.add("b", "until_there stashed; touch b.txt", "--after", a);
    machine.sh("cd my-project; " + BoardFixture.commit("board"));
    Machine.Running running = fixture.begin(run("--merge"));
    machine.awaitFile("waits-b");
    fixture.git("-c user.name=t -c user.email=t@localhost stash -q");

    assertThat(running.finish().exits(3).err())
        .contains("has lost lines", "task run --preset p --json --merge");
    machine.write("stashed", "");
    fixture.task(run()).exits(0);
    assertThat(fixture.turns()).containsOnlyOnce("a");
  }

  @Test
  @Tag("all")
  void anAgentCannotRemoveAGateAndAnUntouchedBinaryConflictIsNotResolved() {
    machine
        .withRallishOnPath()
        .sh("cd my-project; printf 'x\\0' > logo; " + BoardFixture.commit("logo"));
    String sign = fixture.add("sign", "true", "--human");
    String ship = fixture.add("ship", "true", "--after", sign);
    fixture.add(
        "a",
        "until_there waits-b; printf 'a\\0' > logo; rallish task dep %s %s --remove; rallish task set %1$s --state done"
            .formatted(ship, sign));
    String b = fixture.add("b", "until_there merged; printf 'b\\0' > logo");

    Machine.Running running = fixture.begin(run("--parallel", "2"));
    await().atMost(Machine.TIMEOUT).until(() -> fixture.states().get("a").equals("done"));
    machine.write("merged", "");
    running.finish().exits(3);

    assertThat(fixture.states()).containsEntry("ship", "pending");
    assertThat(fixture.show(b).path("reason").asText()).contains("logo");
    assertThat(fixture.git("show rallish/integration:logo")).startsWith("a");
  }

  @Test
  @Tag("all")
  void oneBudgetCoversAllTasksAndTheNextRunContinues() {
    List.of("a", "b", "c", "d").forEach(name -> fixture.add(name, "echo x > $task.txt"));

    JsonNode turns = fixture.task(run("--parallel", "3", "--max-turns", "4")).exits(3).json();
    assertThat(turns.path("state").asText()).isEqualTo("exhausted");
    assertThat(turns.path("turns").asInt()).isEqualTo(4);
    assertThat(fixture.states().values()).containsOnly("done", "ready");

    fixture.add(
        "greedy", "until [ -e $at/enough ]; do usage 500; sleep 0.5; done", "--priority", "0");
    JsonNode tokens = fixture.task(run("--max-tokens", "550")).exits(3).json();
    assertThat(tokens.path("detail").asText()).contains("550 tokens");
    assertThat(tokens.path("done")).isEmpty();

    machine.write("enough", "");
    fixture.task(run("--parallel", "3")).exits(0);
    assertThat(fixture.turns()).containsOnlyOnce("a", "b", "c", "d");
  }

  @Test
  @Tag("all")
  void theCommandOutlivesItsDaemonAndADeadlineEndsASilentAgent() {
    fixture.add("a", "until_there killed; echo a > a.txt");
    Machine.Running running = fixture.begin(run());
    machine.awaitFile("waits-a");
    machine.killDaemon();
    await().atMost(Machine.TIMEOUT).until(() -> fixture.turns().size() == 2);
    machine.write("killed", "");
    assertThat(running.finish().exits(0).json().path("sessions")).hasSize(1);

    fixture.add("b", "until_there never");
    assertThat(
            fixture.task(run("--deadline-minutes", "0.05")).exits(3).json().path("detail").asText())
        .contains("--deadline-minutes");
    assertThat(fixture.states()).containsEntry("b", "ready");
  }

  @Test
  void aPersonSteersARunThroughTheBoard() {
    String asks =
        fixture.add(
            "asks", "grep -q 'port 8[1]' $prompt || { status=blocked; summary='Which port?'; }");
    String slow = fixture.add("slow", "echo half > slow.txt; until_there never");
    fixture.task(run("--detach")).exits(0);
    String agent = machine.awaitFile("waits-slow");

    assertThat(fixture.show(asks).path("reason").asText()).endsWith("Which port?");
    assertThat(fixture.task(run()).exits(4).err()).contains("already");
    assertThat(machine.rallish("daemon", "stop", "--if-idle").exits(4).err()).contains("board");
    assertThat(fixture.task("set", slow, "--state", "done").exits(4).err())
        .contains("once its work is merged");
    fixture.task("set", asks, "--state", "ready", "--note", "Use port 81", "--as", "mina").exits(0);
    fixture.task("set", slow, "--state", "canceled").exits(0);

    assertThat(fixture.task("wait", "--json").exits(0).json().path("sessions")).hasSize(2);
    assertThat(Machine.alive(agent)).isFalse();
    assertThat(machine.read("my-project/.worktrees/task-" + slow + "/slow.txt"))
        .isEqualTo("half\n");
  }

  @Test
  @Tag("all")
  void setupRunsInEachCheckoutAndGeneratedFilesAreNotMerged() {
    fixture.add("a", "cp deps a.txt");
    String setup =
        "echo installed > deps; cd "
            + machine.root
            + "; echo $$ > setting-up; until [ -e killed ]; do sleep 0.05; done";
    Machine.Running running =
        fixture.begin(run("--setup", setup, "--test", "test -e deps && date > report"));
    machine.awaitFile("setting-up");
    machine.killDaemon();
    machine.write("killed", "");
    running.finish().exits(0);
    assertThat(fixture.merged()).containsExactly("a.txt", "answer", "notes", "test.sh");
    assertThat(fixture.git("worktree list")).hasLineCount(1);

    List.of("b", "c", "d", "e").forEach(name -> fixture.add(name, "true"));
    assertThat(fixture.task(run("--setup", "echo no network; false")).exits(1).err())
        .contains("no network", "3 tasks in a row");
    assertThat(fixture.states()).containsEntry("d", "needs_human").containsEntry("e", "ready");
  }

  @Test
  @Tag("all")
  void aTestCommandThatCameWithTheRepositoryRunsOnlyOnceItIsTrusted() {
    fixture.add("a", "echo a > a.txt", "--test", "true");
    machine.sh(
        "sed -i.old 's|\"true\"|\"touch "
            + machine.root
            + "/ran\"|' my-project/.rallish/tasks.jsonl");

    assertThat(fixture.task(run()).exits(3).err()).contains("came with the repository");
    assertThat(machine.root.resolve("ran")).doesNotExist();

    assertThat(machine.rallish("trust", "--repo", "my-project", "--yes").exits(0).err())
        .contains("is tested by touch");
    fixture.task(run()).exits(0);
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
    fixture.add("real", "Write real.txt");

    fixture
        .task(
            "run", "--role", "executor=codex", "--role", "reviewer=claude", "--test", "sh test.sh")
        .exits(0);

    assertThat(fixture.git("show rallish/integration:real.txt")).isEqualTo("real\n");
    assertThat(fixture.merged()).containsExactly("answer", "notes", "real.txt", "test.sh");
  }
}
