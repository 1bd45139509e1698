package dev.rallish.cli;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BoardIT {
  private static final String GIT = "git -c user.name=t -c user.email=t@localhost ";

  @AutoClose private final BoardFixture fixture = new BoardFixture();
  private final Machine machine = fixture.machine.withRallishOnPath();

  private String route(String path) {
    return "/board/" + path + "?repo=" + machine.repo();
  }

  private void openToTcp() {
    machine.rallish("config", "set", "allowed_repos", "[" + machine.repo() + "]").exits(0);
  }

  @Test
  void aPlanOnStdinIsListedDrawnClaimedAndDiscussed() {
    List<String> ids =
        machine
            .sh(
                """
                cd my-project; rallish task new <<'END'
                {"title": "Search", "tasks": [
                  {"key": "i", "title": "Index \\"all\\" <b>\\u001b[31m", "labels": ["db"]},
                  {"title": "검색 box", "after": ["i"], "priority": 1},
                  {"title": "Pay", "human": true}]}
                END
                """)
            .lines()
            .toList();

    assertThat(fixture.task("list").exits(0).out())
        .isEqualTo(
            """
            %s  ready    Search
            %3$s  pending  |- 검색 box         p1  after %2$s
            %2$s  ready    |- Index "all" <b>  #db
            %4$s  ready    `- Pay              for a person
            1 pending, 2 ready
            """
                .formatted(ids.toArray()));
    assertThat(fixture.task("graph").exits(0).out())
        .startsWith("flowchart LR\n  subgraph t_" + ids.get(0))
        .contains(
            "Index #34;all#34; #60;b#62;\"]:::ready", "t_" + ids.get(1) + " --> t_" + ids.get(2));
    assertThat(fixture.task("dep", ids.get(1), ids.get(2)).exits(2).err())
        .contains(ids.get(1) + " -> " + ids.get(2) + " -> " + ids.get(1));
    assertThat(fixture.task("new", "--title", "x", "--after", "nope").exits(2).err())
        .contains("no task \"nope\"");
    assertThat(fixture.task("new").exits(2).err()).contains("--title");

    assertThat(fixture.task("next", "--as", "kim", "--json").exits(0).json().path("id").asText())
        .isEqualTo(ids.get(1));
    fixture.task("next", "--as", "lee").exits(4);
    fixture.task("comment", ids.get(1), "how far?", "--as", "lee").exits(0);
    assertThat(fixture.task("inbox", "--as", "kim").exits(0).out())
        .contains("lee on " + ids.get(1), "how far?");
    assertThat(fixture.task("inbox", "--as", "kim", "--json").exits(0).out()).isEqualTo("[]\n");
    machine.sh(
        "cd my-project; echo '{\"state\":\"done\",\"note\":\"indexed\"}' | rallish task set "
            + ids.get(1));
    assertThat(fixture.task("list", "--ready", "--json").json().findValuesAsText("title"))
        .containsExactly("검색 box", "Pay");
  }

  @Test
  @Tag("all")
  void fiftyRacingCallersNeverShareATask() throws Exception {
    machine.sh(
        "cd my-project; echo '["
            + String.join(",", Collections.nCopies(30, "{\"title\":\"t\"}"))
            + "]' | rallish task new");
    assertThat(machine.post(route("next"), "{'as':'a'}").statusCode()).isEqualTo(403);
    openToTcp();
    assertThat(machine.post(route("tasks"), "{'title':'t','test':'true'}").statusCode())
        .isEqualTo(403);

    try (var other = new Machine();
        var callers = Executors.newVirtualThreadPerTaskExecutor()) {
      other.rallish("config", "set", "allowed_repos", "[" + machine.repo() + "]").exits(0);
      other.rallish("session", "list").exits(0);
      List<Future<HttpResponse<String>>> answers =
          callers.invokeAll(
              IntStream.range(0, 50)
                  .<Callable<HttpResponse<String>>>mapToObj(
                      i ->
                          () ->
                              (i % 2 == 0 ? machine : other)
                                  .post(route("next"), "{'as':'n" + i % 7 + "'}"))
                  .toList());

      Map<Integer, List<HttpResponse<String>>> byStatus =
          answers.stream().map(Future::resultNow).collect(groupingBy(HttpResponse::statusCode));
      assertThat(byStatus.get(409)).hasSize(20);
      assertThat(byStatus.get(200))
          .extracting(answer -> Machine.json(answer).path("id"))
          .hasSize(30)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  @Tag("all")
  void sixteenProcessesInTwoWorktreesMakeOneClaim() {
    fixture.add("only", "true");
    machine.sh(
        "cd my-project; " + BoardFixture.commit("board") + "; git worktree add -q ../second");

    List<Machine.Running> racers =
        IntStream.range(0, 16)
            .mapToObj(
                i ->
                    machine.begin(
                        "task",
                        "next",
                        "--as",
                        i < 8 ? "same" : "n" + i,
                        "--repo",
                        i % 2 == 0 ? "my-project" : "second"))
            .toList();

    assertThat(racers.stream().map(racer -> racer.finish().code()))
        .containsOnly(0, 4)
        .containsOnlyOnce(0);
    assertThat(machine.read("my-project/.rallish/tasks.jsonl")).hasLineCount(2);
    assertThat(machine.sh("git -C second status --porcelain")).isEmpty();
  }

  @Test
  @Tag("all")
  void aLockThatIsNeverFreedTimesOutAndBlocksNoReader() throws IOException {
    fixture.add("a", "true");
    try (FileChannel lock =
        FileChannel.open(
            machine.repo().resolve(".git/rallish/tasks.lock"), StandardOpenOption.WRITE)) {
      lock.lock();
      assertThat(fixture.task("next").exits(4).err()).contains("has held the board's lock");
      assertThat(fixture.states()).containsEntry("a", "ready");
    }
    fixture.task("next").exits(0);
  }

  @Test
  void twoBranchesMergeWithoutConflictAndASwitchIsNoticed() {
    String shared = fixture.add("shared", "true");
    machine.sh("cd my-project; " + BoardFixture.commit("board") + "; git switch -qc other");
    fixture.task("set", shared, "--state", "in_progress").exits(0);
    fixture.task("set", shared, "--state", "done").exits(0);
    fixture.add("theirs", "true", "--after", shared);
    assertThat(fixture.task("compact", "--json").exits(0).out())
        .isEqualTo("{\"lines_before\":4,\"lines_after\":3}\n");
    machine.sh("cd my-project; " + BoardFixture.commit("theirs") + "; git switch -q main");
    assertThat(fixture.states()).isEqualTo(Map.of("shared", "ready"));

    fixture.task("set", shared, "--title", "renamed", "--state", "in_progress").exits(0);
    fixture.add("ours", "true");
    machine.sh("cd my-project; " + BoardFixture.commit("ours") + "; " + GIT + "merge -q other");

    assertThat(fixture.states())
        .isEqualTo(Map.of("renamed", "done", "theirs", "ready", "ours", "ready"));
  }

  @Test
  void aSessionsClaimEndsWithItAndItsRewindLeavesTheBoardAlone() {
    String id = fixture.add("a", "true");
    machine.sh("cd my-project; " + BoardFixture.commit("board"));
    machine.preset(
        "budget: {max_turns: 1}\nexit_when: [turns_exhausted]\nroles: ["
            + machine.role(
                "solo",
                "rallish task next --json > ../claimed; rallish task new --title found; echo x > work")
            + "]");

    String session = machine.rallish(Machine.squash("--json")).exits(0).json().path("id").asText();

    assertThat(machine.read("claimed")).contains("\"claimed_by\":\"solo\"");
    assertThat(fixture.show(id).path("reason").asText()).isEqualTo("Its session has ended.");
    assertThat(fixture.git("ls-tree -r --name-only refs/rallish/" + session + "/1"))
        .contains("work")
        .doesNotContain(".rallish");
    machine.rallish("session", "rewind", session, "--to", "0").exits(0);
    assertThat(fixture.states()).isEqualTo(Map.of("a", "ready", "found", "ready"));
  }

  @Test
  void aPlanWithACycleGoesBackToThePlannerAndIsShownBeforeItIsWritten() {
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "planner",
                """
                after='"b"'; if grep -q 'would make a cycle' "$prompt"; then after=; fi
                printf 'Here:\\n```json\\n{"title":"Dark mode","tasks":[{"key":"a","title":"Colours","after":[%s]},\\n' "$after"
                printf '{"key":"b","title":"Switch","after":["a"],"test":"make check"}]}\\n```\\n'
                report '{"status":"done"}'
                """)
            + "]");
    assertThat(fixture.task("plan", "docs/prd.md", "--preset", "p").exits(2).err())
        .contains("does not exist");

    String shown = fixture.task("plan", "Add a dark mode", "--preset", "p").exits(2).err();

    assertThat(shown).contains("goes back to the planner", "2. Switch", "will run   make check");
    assertThat(machine.read("prompt-planner-1")).contains("Add a dark mode");
    assertThat(fixture.states()).isEmpty();
    fixture
        .task("plan", "--from", shown.replaceFirst("(?s).*--from (\\w+) .*", "$1"), "--yes")
        .exits(0);
    assertThat(fixture.states())
        .isEqualTo(Map.of("Dark mode", "ready", "Colours", "ready", "Switch", "pending"));
  }

  @Test
  void aSecondImportAddsNothing() {
    machine.write(
        "my-project/.beads/issues.jsonl",
        "{\"id\":\"bd-1\",\"title\":\"a\",\"status\":\"closed\",\"estimated_minutes\":5}\r\n");

    assertThat(fixture.task("import", "my-project").exits(0).out())
        .contains("Added 1 task from beads", "the field estimated_minutes (bd-1)");
    String board = machine.read("my-project/.rallish/tasks.jsonl");
    assertThat(
            fixture
                .task("import", "my-project/.beads/issues.jsonl", "--json")
                .exits(0)
                .json()
                .path("added"))
        .isEmpty();
    assertThat(machine.read("my-project/.rallish/tasks.jsonl")).isEqualTo(board);
    assertThat(fixture.states()).isEqualTo(Map.of("a", "done"));
  }
}
