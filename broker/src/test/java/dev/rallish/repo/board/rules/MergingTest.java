package dev.rallish.repo.board.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MergingTest {
  @Test
  void changesOfBothSidesSurviveAndFinishingWinsOverALaterClaim() {
    TestBoard ours = new TestBoard(1).tasks("a", "b");
    TestBoard theirs = ours.branch(2, Duration.ofHours(1));
    ours.move("a", "done").edit("b", "{'priority':0,'add_labels':['x']}");
    theirs
        .move("a", "in_progress", "in_review")
        .edit("b", "{'body':'more','add_labels':['y']}")
        .tasks("c<a");

    ours.write(theirs.lines);

    assertThat(ours.states()).isEqualTo("a:done b:ready c:ready");
    assertThat(ours.view("b"))
        .extracting(TaskView::priority, TaskView::body, TaskView::labels)
        .containsExactly(0, "more", List.of("x", "y"));
  }

  @Test
  void aClockThatRanAheadDoesNotFreezeATask() {
    TestBoard ours = new TestBoard(1).tasks("a");
    ours.write(
        ours.branch(2, Duration.ofDays(999))
            .edit("a", "{'body':'future'}")
            .move("a", "blocked")
            .lines);

    assertThat(ours.edit("a", "{'body':'now'}").move("a", "ready").view("a"))
        .extracting(TaskView::body, TaskView::state)
        .containsExactly("now", TaskState.READY);
  }

  @Test
  void aCycleCreatedByAMergeBlocksItsTasksAndCanBeRemoved() {
    TestBoard ours = new TestBoard(1).tasks("a", "b", "c<b", "free");
    TestBoard theirs = ours.branch(2, Duration.ZERO).addDependency("b", "a");
    ours.addDependency("a", "b").write(theirs.lines);

    assertThat(ours.states()).isEqualTo("a:blocked b:blocked c:blocked free:ready");
    assertThat(ours.view("a").reason())
        .endsWith(ours.id("a") + " -> " + ours.id("b") + " -> " + ours.id("a"));
    assertThat(ours.edit("a", "{'remove_dependencies':['" + ours.id("b") + "']}").states())
        .startsWith("a:ready b:pending");
  }

  @Test
  void neitherOrderNorRepeatsNorCompactionChangeAnyResult() {
    int dropped = 0;
    for (long seed = 0; seed < 300; seed++) {
      var random = new Random(seed);
      TestBoard ours = workOn(new TestBoard(seed).tasks("first"), random);
      TestBoard theirs =
          workOn(ours.branch(~seed, Duration.ofSeconds(random.nextInt(-30, 30))), random);
      List<Change> compacted =
          workOn(ours, random).lines.stream().filter(ours.board::reliesOn).toList();
      dropped += ours.lines.size() - compacted.size();
      assertThat(results(compacted)).as("compacted, seed %d", seed).isEqualTo(results(ours.lines));

      var union = new ArrayList<>(compacted);
      union.addAll(theirs.lines);
      Collections.shuffle(union, random);
      assertThat(results(union))
          .as("merged, seed %d", seed)
          .isEqualTo(ours.write(theirs.lines).board.list(TaskFilter.ALL));
      assertSane(ours.board, seed);
    }
    assertThat(dropped).isGreaterThan(300);
  }

  private static List<TaskView> results(List<Change> lines) {
    return Board.EMPTY.with(lines).list(TaskFilter.ALL);
  }

  private static void assertSane(Board board, long seed) {
    for (Task task : board.tasks()) {
      if (board.state(task) == TaskState.READY && !board.isEpic(task)) {
        assertThat(task.claimedBy()).as("seed %d", seed).isNull();
        assertThat(board.dependencies(task))
            .as("seed %d", seed)
            .allMatch(each -> board.state(each).finished());
      }
      if (board.state(task).finished()) {
        assertThat(board.leafTasks(task))
            .as("seed %d", seed)
            .allMatch(each -> board.state(each).finished());
      }
    }
  }

  private static TestBoard workOn(TestBoard testBoard, Random random) {
    for (int i = 0; i < 30; i++) {
      List<Task> tasks = List.copyOf(testBoard.board.tasks());
      String title = tasks.get(random.nextInt(tasks.size())).title();
      String other = tasks.get(random.nextInt(tasks.size())).id();
      try {
        switch (random.nextInt(10)) {
          case 0, 1 -> testBoard.tasks("t" + random.nextLong());
          case 2 ->
              testBoard.edit(
                  title,
                  "{'%s_dependencies':['%s']}"
                      .formatted(random.nextInt(3) > 0 ? "add" : "remove", other));
          case 3 ->
              testBoard.edit(title, "{'epic':'%s'}".formatted(random.nextBoolean() ? other : ""));
          case 4 ->
              testBoard.edit(
                  title,
                  "{'priority':%d,'%s_labels':['l']}"
                      .formatted(i % 4, random.nextBoolean() ? "add" : "remove"));
          case 5 ->
              testBoard
                  .comment(title, "kim", "@lee " + i)
                  .edit(title, "{'body':'b" + i + "','priority':1}");
          default ->
              testBoard.move(
                  title,
                  Json.word(
                      List.of(TaskState.values()).get(random.nextInt(TaskState.values().length))));
        }
      } catch (Refusal e) {
        // An illegal move, or a cycle.
      }
    }
    return testBoard;
  }
}
