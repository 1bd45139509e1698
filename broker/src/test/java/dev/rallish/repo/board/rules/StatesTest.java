package dev.rallish.repo.board.rules;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.InboxItem;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskState;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StatesTest {
  private final TestBoard testBoard = new TestBoard(1);

  @Test
  void aTaskIsReadyOnceAllThatItWaitsForIsFinished() {
    testBoard.tasks("a", "b<a", "c<a", "d<b,c");
    assertThat(testBoard.states()).isEqualTo("a:ready b:pending c:pending d:pending");

    testBoard.move("a", "in_progress", "in_review");
    assertThat(testBoard.states()).isEqualTo("a:in_review b:pending c:pending d:pending");

    testBoard.move("a", "done").move("b", "done");
    assertThat(testBoard.states()).isEqualTo("a:done b:done c:ready d:pending");
    assertThat(testBoard.view("d").waitingFor()).containsExactly(testBoard.id("c"));

    assertThat(testBoard.move("c", "canceled").states()).endsWith("d:ready");
    assertThat(testBoard.move("b", "ready").states()).endsWith("b:ready c:canceled d:pending");
  }

  @Test
  void tooManyReworksBlockAllDependentsUntilTheTaskIsReopened() {
    testBoard
        .tasks("a", "b<a", "c<b", "other")
        .move("a", "in_progress", "in_review", "in_progress", "in_review", "in_progress");
    assertThat(testBoard.view("a").reworks()).isEqualTo(2);

    testBoard.move("a", "in_review", "in_progress");
    assertThat(testBoard.states()).isEqualTo("a:needs_human b:blocked c:blocked other:ready");
    assertThat(testBoard.view("c").reason()).isEqualTo(testBoard.id("a") + " needs a person");
    assertThat(testBoard.view("a").claimedBy()).isNull();

    assertThat(testBoard.move("a", "ready").states())
        .isEqualTo("a:ready b:pending c:pending other:ready");
    assertThat(testBoard.view("a").reworks()).isZero();
  }

  @Test
  void anIllegalMoveNamesTheLegalOnes() {
    testBoard.tasks("a", "b<a");

    assertThatThrownBy(() -> testBoard.move("b", "in_progress"))
        .isInstanceOfSatisfying(
            Refusal.class,
            e ->
                assertThat(e.hint())
                    .isEqualTo(
                        "It can go to done, needs_human, blocked or canceled. It waits for "
                            + testBoard.id("a")
                            + "."));
    assertThatThrownBy(() -> testBoard.move("a", "done", "in_review"))
        .hasMessageEndingWith("is done, and cannot go to in_review");
  }

  @Test
  void aClaimIsNotTakenOverByMovingTheTaskAgain() {
    testBoard.tasks("a").move("a", "in_progress");

    assertThatThrownBy(() -> testBoard.edit("a", "{'as':'lee','state':'in_progress'}"))
        .hasMessageEndingWith("is claimed by kim");
    assertThat(testBoard.move("a", "in_progress").lines).hasSize(2);
  }

  @Test
  void anEpicFollowsItsTasksAndPassesItsDependenciesDown() {
    testBoard
        .add(
            "{'title':'one','tasks':[{'title':'a'},{'title':'b'}]}, {'title':'two','tasks':[{'title':'c'}]}")
        .addDependency("two", "one");
    assertThat(testBoard.states()).isEqualTo("one:ready a:ready b:ready two:pending c:pending");
    assertThatThrownBy(() -> testBoard.move("one", "done"))
        .hasMessageContaining("cannot go to done");

    testBoard.move("a", "needs_human");
    assertThat(testBoard.states())
        .isEqualTo("one:ready a:needs_human b:ready two:blocked c:blocked");

    testBoard.move("a", "done").move("b", "done");
    assertThat(testBoard.states()).isEqualTo("one:done a:done b:done two:ready c:ready");
    assertThat(testBoard.move("two", "blocked").states()).endsWith("two:blocked c:blocked");
    assertThat(testBoard.move("two", "canceled").states()).endsWith("two:canceled c:canceled");
  }

  @Test
  void aTaskThatIsGivenTasksIsAnEpicAndIsNeverClaimed() {
    testBoard
        .tasks("big")
        .add(
            "{'title':'part','epic':'"
                + testBoard.id("big")
                + "'}, {'title':'empty','is_epic':true}");

    assertThat(testBoard.board.readyFor("kim", null))
        .extracting(Task::title)
        .containsExactly("part");
  }

  @Test
  void tasksAreOfferedByUrgencyThenAgeUnlessAssignedToSomebodyElse() {
    testBoard.add(
        "{'title':'old'},{'title':'new'},{'title':'urgent','priority':1},{'title':'person','priority':0,'human':true},{'title':'lee','priority':0,'assignee':'Lee'}");

    assertThat(testBoard.board.readyFor("kim", null))
        .extracting(Task::title)
        .containsExactly("urgent", "old", "new");
    assertThat(testBoard.board.readyFor("lee", null).findFirst()).contains(testBoard.task("lee"));
  }

  @Test
  void anEpicsHumanFlagAndAssigneeApplyToItsTasks() {
    testBoard.add(
        "{'title':'e','human':true,'tasks':[{'title':'a'}]},{'title':'f','assignee':'lee','tasks':[{'title':'b'}]}");

    assertThat(testBoard.board.readyFor("kim", null)).isEmpty();
    assertThat(testBoard.board.readyFor("lee", null)).extracting(Task::title).containsExactly("b");
    assertThatThrownBy(() -> testBoard.edit("a", "{'as':'kim','state':'done','by_agent':true}"))
        .hasMessageEndingWith("is for a person");
  }

  @Test
  void aCycleIsRefusedAndPrinted() {
    testBoard
        .tasks("a", "b<a", "c<b")
        .add("{'title':'epic','tasks':[{'title':'in'}]}")
        .move("b", "done");

    assertThatThrownBy(() -> testBoard.addDependency("a", "c"))
        .hasMessageEndingWith(
            Stream.of("a", "c", "b", "a").map(testBoard::id).collect(joining(" -> ")));
    assertThatThrownBy(() -> testBoard.addDependency("a", "a"))
        .hasMessageEndingWith(testBoard.id("a") + " -> " + testBoard.id("a"));
    assertThatThrownBy(() -> testBoard.addDependency("in", "epic")).hasMessageContaining("cycle");
    assertThatThrownBy(() -> testBoard.addDependency("epic", "in")).hasMessageContaining("cycle");
    assertThatThrownBy(() -> testBoard.edit("epic", "{'epic':'" + testBoard.id("in") + "'}"))
        .hasMessageContaining("cycle");
    assertThatThrownBy(
            () ->
                testBoard.add(
                    "{'key':'x','title':'x','after':['y']},{'key':'y','title':'y','after':['x']}"))
        .hasMessageEndingWith("\"x\" -> \"y\" -> \"x\"");
    assertThatThrownBy(() -> testBoard.add("{'title':'x','after':['nope']}"))
        .hasMessage("there is no task \"nope\"");
  }

  @Test
  void aChainAsLongAsTheBoardNeedsNoDeepStack() {
    testBoard.add(
        "{'key':'0','title':'first'}"
            + IntStream.range(1, 15_000)
                .mapToObj(i -> ",{'key':'%d','title':'t%d','after':['%d']}".formatted(i, i, i - 1))
                .collect(joining()));

    assertThat(testBoard.move("first", "needs_human").view("t14999").state())
        .isEqualTo(TaskState.BLOCKED);
    assertThatThrownBy(() -> testBoard.addDependency("first", "t14999"))
        .hasMessageContaining("cycle");
  }

  @Test
  void assigneesMentionedNamesAndCommentersGetLaterComments() {
    testBoard
        .add("{'title':'a','assignee':'ann'}")
        .comment("a", "bob", "early, mail x@cy.example")
        .comment("a", "ann", "ask @Cy.")
        .comment("a", "bob", "@all late")
        .comment("a", "bob", "last");
    Function<String, List<String>> inbox =
        name -> Subscriptions.inbox(testBoard.board, name).stream().map(InboxItem::text).toList();

    assertThat(testBoard.view("a").subscribers()).containsExactly("ann", "bob", "Cy");
    assertThat(inbox.apply("ann")).containsExactly("early, mail x@cy.example", "@all late", "last");
    assertThat(inbox.apply("bob")).containsExactly("ask @Cy.");
    assertThat(inbox.apply("cy")).containsExactly("ask @Cy.", "@all late", "last");
    assertThat(inbox.apply("stranger")).containsExactly("@all late");
  }
}
