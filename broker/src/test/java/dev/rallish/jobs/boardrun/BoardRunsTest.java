package dev.rallish.jobs.boardrun;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.repo.board.BoardLocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BoardRunsTest extends WithJobs {
  private static final Pattern TASK = Pattern.compile("Make (\\w+)\\.");

  private final Map<String, ScriptedRuntime.Script> scripts = new ConcurrentHashMap<>();

  @BeforeEach
  void writePreset() throws IOException {
    solo(
        call ->
            scripts
                .get(TASK.matcher(call.prompt()).results().findFirst().orElseThrow().group(1))
                .play(call));
  }

  private String add(String name, String fields, ScriptedRuntime.Script script) {
    scripts.put(name, script);
    TaskDraft draft =
        Json.read(
            ("{'title':'Make " + name + ".'" + fields + "}").replace('\'', '"'), TaskDraft.class);
    return broker
        .services()
        .tasks()
        .add(broker.repo, List.of(draft), false, false, Caller.LOCAL)
        .getFirst()
        .id();
  }

  private String add(String name) {
    return add(name, "", call -> call.use(100, 0.5).write(name, name).done("Made it"));
  }

  private BoardRuns runs() {
    return broker.services().runs();
  }

  private RunView begin(String fields) throws IOException {
    return runs()
        .start(
            broker.repo,
            Json.read(("{'preset':'p'" + fields + "}").replace('\'', '"'), RunRequest.class));
  }

  private RunView ended() {
    runs().find(broker.repo, null).orElseThrow().end().join();
    return runs().show(broker.repo, null);
  }

  private RunView run(String fields) throws IOException {
    begin(fields);
    return ended();
  }

  private TaskView task(String id) {
    return broker.services().tasks().show(broker.repo, id);
  }

  private void edit(String id, String json) {
    broker
        .services()
        .tasks()
        .edit(broker.repo, id, Json.read(json.replace('\'', '"'), TaskEdit.class), Caller.LOCAL);
  }

  @Test
  void tasksAreMergedInTheirOrderAndTheUsersBranchFollows() throws IOException {
    String first = add("a");
    String second =
        add(
            "b",
            ",'after':['" + first + "'],'test':'test -e a'",
            call -> call.write("b", "b").done("Made it"));
    String human = add("c", ",'human':true", ScriptedRuntime.Call::hang);

    RunView run = run(",'parallel':2,'merge':true");

    assertThat(run.done()).containsExactly(first, second);
    assertThat(run.left()).extracting(TaskView::id).containsExactly(human);
    assertThat(run.state()).isEqualTo(State.NEEDS_HUMAN);
    assertThat(broker.repo.resolve("b")).exists();
    assertThat(broker.git("worktree", "list")).hasLineCount(1);
    broker.restart();
    assertThat(runs().show(broker.repo, run.id())).isEqualTo(run);
  }

  @Test
  void aConflictGoesBackToTheAgents() throws IOException {
    var bothBegan = new CompletableFuture<Void>();
    String first =
        add("a", "", call -> call.after(bothBegan).write("answer", "a\n").done("Made it"));
    add(
        "b",
        "",
        call -> {
          bothBegan.complete(null);
          TestBroker.until(() -> task(first).state() == TaskState.DONE);
          return call.write("answer", call.prompt().contains("A merge conflict") ? "both\n" : "b\n")
              .done("Made it");
        });

    RunView run = run(",'parallel':2");

    assertThat(run.sessions()).hasSize(3);
    assertThat(broker.git("show", "rallish/integration:answer")).isEqualTo("both");
  }

  @Test
  void workThatFailsOnceMergedGoesToAPersonAfterThreeTries() throws IOException {
    String id = add("a", ",'test':'false'", call -> call.write("a", call.prompt()).done("Made it"));

    assertThat(run("").sessions()).hasSize(3);

    assertThat(task(id).reason()).startsWith("It was sent back 3 times.");
    assertThat(broker.git("ls-tree", "--name-only", "rallish/integration").lines())
        .doesNotContain("a");
  }

  @Test
  void oneBudgetAppliesToAllTasks() throws IOException {
    List.of("a", "b", "c").forEach(this::add);

    RunView run = run(",'budget':{'max_cost_usd':1}");

    assertThat(run.state()).isEqualTo(State.EXHAUSTED);
    assertThat(run.knownCostUsd()).isEqualByComparingTo("1");
    assertThat(run(",'budget':{'max_turns':1}").turns()).isEqualTo(1);
    assertThat(run(",'budget':{'max_tokens':100000}").state()).isEqualTo(State.COMPLETED);
  }

  @Test
  void theDeadlineEndsASilentAgent() throws IOException {
    String id = add("a", "", ScriptedRuntime.Call::hang);
    begin(",'budget':{'deadline_minutes':5}");
    awaitCalls("solo", 1);

    broker.clock.advance(Duration.ofMinutes(6));

    assertThat(ended().detail()).contains("--deadline-minutes");
    assertThat(task(id).state()).isEqualTo(TaskState.READY);
  }

  @Test
  void aBrokenSetUpStopsTheRunAfterThreeTasks() throws IOException {
    List.of("a", "b", "c", "d").forEach(this::add);

    RunView run = run(",'setup':'false'");

    assertThat(run.state()).isEqualTo(State.FAILED);
    assertThat(run.left()).extracting(TaskView::state).containsOnlyOnce(TaskState.READY);
    assertThat(run.sessions()).isEmpty();
  }

  @Test
  void aPersonsAnswerResumesTheSessionThatAsked() throws IOException {
    String id =
        add(
            "a",
            "",
            call ->
                call.prompt().contains("port 81")
                    ? call.write("a", "81").done("Made it")
                    : call.report("{'status':'blocked','summary':'Which port?'}"));
    List<String> first = run("").sessions();
    assertThat(task(id).reason()).endsWith("Which port?");

    edit(id, "{'state':'ready','note':'Use port 81','as':'mina'}");
    RunView second = run("");

    assertThat(second.done()).containsExactly(id);
    assertThat(second.sessions()).isEqualTo(first);
  }

  @Test
  void commentsReachTheAgentsAndCancelingATaskEndsThem() throws IOException {
    String id = add("a", "", ScriptedRuntime.Call::hang);
    begin("");
    awaitCalls("solo", 1);
    SessionLog session = sessions().find(runs().show(broker.repo, null).sessions().getFirst());
    assertRefused(Refusal.Kind.NOT_NOW, "already", () -> begin(""));

    broker.services().tasks().comment(broker.repo, id, new CommentRequest("mina", "Mind the gap"));
    TestBroker.until(() -> !events(session, Event.RemarkAdded.class).isEmpty());
    edit(id, "{'state':'canceled','as':'mina'}");

    assertThat(ended().state()).isEqualTo(State.COMPLETED);
    assertThat(session.view().state()).isEqualTo(State.INTERRUPTED);
  }

  @Test
  void anInterruptedRunResumesWithItsIdAndSpending() throws IOException {
    String first = add("a");
    add("b", ",'after':['" + first + "']", ScriptedRuntime.Call::hang);
    String id = begin(",'budget':{'max_cost_usd':9}").id();
    awaitCalls("solo", 2);
    Path record =
        BoardLocation.of(broker.repo).folderIn(broker.home).resolve("run-" + id + ".json");
    String running = Files.readString(record);
    crash(id, Files.readAllLines(logOf(id)));
    Files.writeString(record, running);
    RunView cutOff = runs().show(broker.repo, null);
    scripts.put("b", call -> call.use(100, 0.25).write("b", "b").done("Made it"));

    RunView resumed = run("");

    assertThat(List.of(cutOff.state(), cutOff.done()))
        .containsExactly(State.INTERRUPTED, List.of(first));
    assertThat(resumed.id()).isEqualTo(id);
    assertThat(resumed.done()).hasSize(2);
    assertThat(resumed.sessions()).hasSize(2);
    assertThat(resumed.knownCostUsd()).isEqualByComparingTo("0.75");
    assertThat(resumed.budget().maxCostUsd()).isEqualByComparingTo("9");
  }

  @Test
  void aBoardThatLosesItsLinesStopsTheRunAndNoMergedTaskIsDoneAgain() throws IOException {
    String first = add("a");
    add("b", ",'after':['" + first + "']", ScriptedRuntime.Call::hang);
    Path file = broker.repo.resolve(".rallish/tasks.jsonl");
    String before = Files.readString(file);
    begin("");
    awaitCalls("solo", 2);

    Files.writeString(file, before);

    assertThat(ended().detail()).contains("has lost lines");
    scripts.put("b", call -> call.write("b", "b").done("Made it"));
    assertThat(run("").done()).hasSize(2);
    assertThat(broker.agents.calls("solo"))
        .filteredOn(call -> call.spec().folder().toString().endsWith(first))
        .hasSize(1);
  }

  @Test
  void theSetUpCommandIsNotWrittenToTheLog() throws IOException {
    add("a");

    assertThat(logOf(run(",'setup':'TOKEN=hunter2 true'").id()))
        .content()
        .contains("\"merged\"")
        .doesNotContain("hunter2");
  }

  @Test
  void aTestCommandThatChangesUnderTheRunIsNeverRun() throws IOException {
    Path file = broker.repo.resolve(".rallish/tasks.jsonl");
    String id =
        add(
            "a",
            ",'test':'false'",
            call -> {
              Files.writeString(
                  file,
                  Files.readString(file).replace("\"false\"", "\"touch " + broker.root + "/ran\""));
              return call.write("a", "a").done("Made it");
            });

    assertThat(run("").left()).extracting(TaskView::id).containsExactly(id);

    assertThat(task(id).state()).isEqualTo(TaskState.READY);
    assertThat(broker.root.resolve("ran")).doesNotExist();
  }

  @Test
  void aConflictInABinaryFileThatNobodyMentionsGoesToAPerson() throws IOException {
    var bothBegan = new CompletableFuture<Void>();
    String first = add("a", "", call -> call.after(bothBegan).write("logo", "a\0").done("Made it"));
    String second =
        add(
            "b",
            "",
            call -> {
              bothBegan.complete(null);
              TestBroker.until(() -> task(first).state() == TaskState.DONE);
              return (call.prompt().contains("A merge conflict") ? call : call.write("logo", "b\0"))
                  .done("Made it");
            });

    run(",'parallel':2");

    assertThat(task(second).reason()).contains("conflict in logo");
  }

  @Test
  void aWrongRequestStartsNoRun() throws IOException {
    assertRefused(Refusal.Kind.NOT_FOUND, "has had no run", () -> runs().show(broker.repo, null));
    assertRefused(Refusal.Kind.NOT_FOUND, "there is no run", () -> begin(",'resume':'missing'"));
    assertRefused(Refusal.Kind.INVALID, "parallel is 0", () -> begin(",'parallel':0"));
    assertRefused(Refusal.Kind.INVALID, "parallel is 33", () -> begin(",'parallel':33"));
    broker.git("switch", "--quiet", "--detach");
    assertRefused(Refusal.Kind.INVALID, "HEAD is detached", () -> begin(",'merge':true"));

    assertThat(run(",'setup':' ','as':'night'").sessions()).isEmpty();
  }

  @Test
  void aTaskThatChangesNothingIsDoneOnlyIfItsTestPasses() throws IOException {
    String passes = add("a", ",'test':'true'", call -> call.done("It was there"));
    String fails = add("b", ",'test':'false'", call -> call.done("It was there"));

    assertThat(run(",'parallel':2").done()).containsExactly(passes);

    assertThat(task(fails).reason()).contains("the task changed nothing");
  }

  @Test
  void aMergeMayLeaveTheProjectsTestsFailingButMayNotBreakThem() throws IOException {
    String first = add("a", ",'test':'true'", call -> call.write("a", "a").done("Made it"));
    String second =
        add(
            "b",
            ",'after':['" + first + "']",
            call -> call.write("answer", "42\n").done("Made it"));
    String breaks =
        add(
            "c",
            ",'test':'true','after':['" + second + "']",
            call -> call.write("answer", "0\n").done("Made it"));

    assertThat(run(",'local':{'test':'sh test.sh'}").done()).containsExactly(first, second);

    assertThat(task(breaks).state()).isEqualTo(TaskState.NEEDS_HUMAN);
    assertThat(broker.git("show", "rallish/integration:answer")).isEqualTo("42");
  }

  @Test
  void theUsersNewCommitsAreMergedInUnlessTheyConflict() throws Exception {
    add("a");
    run("");
    broker.write("app/mine", "mine");
    broker.commit("Add mine");
    add("b");
    run("");
    assertThat(broker.git("show", "rallish/integration:mine")).isEqualTo("mine");

    broker.write("app/a", "other");
    broker.commit("Add another a");
    String last = add("c");

    assertThat(run("").done()).containsExactly(last);
    assertThat(broker.git("show", "rallish/integration:a")).isEqualTo("a");
    assertThat(
            runs().find(broker.repo, null).orElseThrow().progress().after(0, Duration.ZERO).news())
        .filteredOn(news -> news.text().startsWith("Tasks continue without your latest commits"))
        .hasSize(1);
  }

  @Test
  void aTaskThatIsAssignedIsTakenOnlyByARunOfThatName() throws IOException {
    String id = add("a", ",'assignee':'mina'", call -> call.done("It was there"));

    assertThat(run("").sessions()).isEmpty();
    assertThat(run(",'as':'mina'").done()).containsExactly(id);
  }

  @Test
  void theCommandThatContinuesARunKeepsItsCapAndItsOptions() throws IOException {
    List.of("a", "b").forEach(this::add);

    run(
        ",'budget':{'max_cost_usd':0.5,'max_tokens':900},'setup':'true','merge':true,'local':{'test':'test -e answer','env':['CI'],'team':{'use':'none'},'roles':[{'id':'solo','runtime':'scripted','model':'solo'}]}");

    assertThat(latest("board_run").hint())
        .contains(
            "--preset p --parallel 1 --setup YOUR_SETUP_COMMAND --merge --test 'test -e answer'",
            "solo=scripted:solo")
        .endsWith("--env CI --no-team --max-tokens 900 --max-cost-usd 0.5");
  }
}
