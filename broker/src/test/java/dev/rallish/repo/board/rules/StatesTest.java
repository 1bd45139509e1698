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
  private final Desk desk = new Desk(1);

  @Test
  void aTaskIsReadyOnceAllThatItWaitsForIsFinished() {
    desk.tasks("a", "b<a", "c<a", "d<b,c");
    assertThat(desk.states()).isEqualTo("a:ready b:pending c:pending d:pending");

    desk.move("a", "in_progress", "in_review");
    assertThat(desk.states()).isEqualTo("a:in_review b:pending c:pending d:pending");

    desk.move("a", "done").move("b", "done");
    assertThat(desk.states()).isEqualTo("a:done b:done c:ready d:pending");
    assertThat(desk.view("d").waitingFor()).containsExactly(desk.id("c"));

    assertThat(desk.move("c", "canceled").states()).endsWith("d:ready");
    assertThat(desk.move("b", "ready").states()).endsWith("b:ready c:canceled d:pending");
  }

  @Test
  void reworkPastTheCapBlocksAllDownstreamUntilItIsMended() {
    desk.tasks("a", "b<a", "c<b", "other")
        .move("a", "in_progress", "in_review", "in_progress", "in_review", "in_progress");
    assertThat(desk.view("a").reworks()).isEqualTo(2);

    desk.move("a", "in_review", "in_progress");
    assertThat(desk.states()).isEqualTo("a:needs_human b:blocked c:blocked other:ready");
    assertThat(desk.view("c").reason()).isEqualTo(desk.id("a") + " needs a person");
    assertThat(desk.view("a").claimedBy()).isNull();

    assertThat(desk.move("a", "ready").states())
        .isEqualTo("a:ready b:pending c:pending other:ready");
    assertThat(desk.view("a").reworks()).isZero();
  }

  @Test
  void anIllegalMoveNamesTheLegalOnes() {
    desk.tasks("a", "b<a");

    assertThatThrownBy(() -> desk.move("b", "in_progress"))
        .isInstanceOfSatisfying(
            Refusal.class,
            e ->
                assertThat(e.hint())
                    .isEqualTo(
                        "It can go to done, needs_human, blocked or canceled. It waits for "
                            + desk.id("a")
                            + "."));
    assertThatThrownBy(() -> desk.move("a", "done", "in_review"))
        .hasMessageEndingWith("is done, and cannot go to in_review");
  }

  @Test
  void aClaimIsNotTakenOverByMovingTheTaskAgain() {
    desk.tasks("a").move("a", "in_progress");

    assertThatThrownBy(() -> desk.edit("a", "{'as':'lee','state':'in_progress'}"))
        .hasMessageEndingWith("is claimed by kim");
    assertThat(desk.move("a", "in_progress").lines).hasSize(2);
  }

  @Test
  void anEpicFollowsItsTasksAndPassesItsDependenciesDown() {
    desk.add(
            "{'title':'one','tasks':[{'title':'a'},{'title':'b'}]}, {'title':'two','tasks':[{'title':'c'}]}")
        .dep("two", "one");
    assertThat(desk.states()).isEqualTo("one:ready a:ready b:ready two:pending c:pending");
    assertThatThrownBy(() -> desk.move("one", "done")).hasMessageContaining("cannot go to done");

    desk.move("a", "needs_human");
    assertThat(desk.states()).isEqualTo("one:ready a:needs_human b:ready two:blocked c:blocked");

    desk.move("a", "done").move("b", "done");
    assertThat(desk.states()).isEqualTo("one:done a:done b:done two:ready c:ready");
    assertThat(desk.move("two", "blocked").states()).endsWith("two:blocked c:blocked");
    assertThat(desk.move("two", "canceled").states()).endsWith("two:canceled c:canceled");
  }

  @Test
  void aTaskThatIsGivenTasksIsAnEpicAndIsNeverClaimed() {
    desk.tasks("big")
        .add("{'title':'part','epic':'" + desk.id("big") + "'}, {'title':'empty','is_epic':true}");

    assertThat(desk.board.readyFor("kim", null)).extracting(Task::title).containsExactly("part");
  }

  @Test
  void theNextIsTheMostUrgentThenTheOldestThatIsNotSomebodyElses() {
    desk.add(
        "{'title':'old'},{'title':'new'},{'title':'urgent','priority':1},{'title':'person','priority':0,'human':true},{'title':'lee','priority':0,'assignee':'Lee'}");

    assertThat(desk.board.readyFor("kim", null))
        .extracting(Task::title)
        .containsExactly("urgent", "old", "new");
    assertThat(desk.board.readyFor("lee", null).findFirst()).contains(desk.task("lee"));
  }

  @Test
  void anEpicsPersonAndAssigneeHoldForItsTasks() {
    desk.add(
        "{'title':'e','human':true,'tasks':[{'title':'a'}]},{'title':'f','assignee':'lee','tasks':[{'title':'b'}]}");

    assertThat(desk.board.readyFor("kim", null)).isEmpty();
    assertThat(desk.board.readyFor("lee", null)).extracting(Task::title).containsExactly("b");
    assertThatThrownBy(() -> desk.edit("a", "{'as':'kim','state':'done','by_agent':true}"))
        .hasMessageEndingWith("is for a person");
  }

  @Test
  void aCycleIsRefusedAndPrinted() {
    desk.tasks("a", "b<a", "c<b")
        .add("{'title':'epic','tasks':[{'title':'in'}]}")
        .move("b", "done");

    assertThatThrownBy(() -> desk.dep("a", "c"))
        .hasMessageEndingWith(Stream.of("a", "c", "b", "a").map(desk::id).collect(joining(" -> ")));
    assertThatThrownBy(() -> desk.dep("a", "a"))
        .hasMessageEndingWith(desk.id("a") + " -> " + desk.id("a"));
    assertThatThrownBy(() -> desk.dep("in", "epic")).hasMessageContaining("cycle");
    assertThatThrownBy(() -> desk.dep("epic", "in")).hasMessageContaining("cycle");
    assertThatThrownBy(() -> desk.edit("epic", "{'epic':'" + desk.id("in") + "'}"))
        .hasMessageContaining("cycle");
    assertThatThrownBy(
            () ->
                desk.add(
                    "{'key':'x','title':'x','after':['y']},{'key':'y','title':'y','after':['x']}"))
        .hasMessageEndingWith("\"x\" -> \"y\" -> \"x\"");
    assertThatThrownBy(() -> desk.add("{'title':'x','after':['nope']}"))
        .hasMessage("there is no task \"nope\"");
  }

  @Test
  void aChainAsLongAsTheBoardNeedsNoDeepStack() {
    desk.add(
        "{'key':'0','title':'first'}"
            + IntStream.range(1, 15_000)
                .mapToObj(i -> ",{'key':'%d','title':'t%d','after':['%d']}".formatted(i, i, i - 1))
                .collect(joining()));

    assertThat(desk.move("first", "needs_human").view("t14999").state())
        .isEqualTo(TaskState.BLOCKED);
    assertThatThrownBy(() -> desk.dep("first", "t14999")).hasMessageContaining("cycle");
  }

  @Test
  void whoIsAssignedMentionedOrCommentsHearsWhatFollows() {
    desk.add("{'title':'a','assignee':'ann'}")
        .comment("a", "bob", "early, mail x@cy.example")
        .comment("a", "ann", "ask @Cy.")
        .comment("a", "bob", "@all late")
        .comment("a", "bob", "last");
    Function<String, List<String>> inbox =
        name -> Threads.inbox(desk.board, name).stream().map(InboxItem::text).toList();

    assertThat(desk.view("a").subscribers()).containsExactly("ann", "bob", "Cy");
    assertThat(inbox.apply("ann")).containsExactly("early, mail x@cy.example", "@all late", "last");
    assertThat(inbox.apply("bob")).containsExactly("ask @Cy.");
    assertThat(inbox.apply("cy")).containsExactly("ask @Cy.", "@all late", "last");
    assertThat(inbox.apply("stranger")).containsExactly("@all late");
  }
}
