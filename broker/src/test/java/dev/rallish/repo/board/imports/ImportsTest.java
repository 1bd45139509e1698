package dev.rallish.repo.board.imports;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.ImportReport;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskView;
import dev.rallish.repo.board.rules.Board;
import java.util.List;
import org.junit.jupiter.api.Test;

class ImportsTest {
  private Board board = Board.EMPTY;

  private ImportReport importLines(String lines, String journal) {
    Imports.Outcome outcome =
        Imports.read(board, "f", lines.replace('\'', '"'), () -> journal.replace('\'', '"'));
    board = board.with(outcome.changes());
    return outcome.report();
  }

  private TaskView view(String id) {
    return board.view(board.get(id));
  }

  private String states() {
    return board.tasks().stream()
        .map(task -> task.id() + ":" + Json.word(board.state(task)))
        .collect(joining(" "));
  }

  private static List<String> omitted(ImportReport report) {
    return report.notCarriedOver().stream().map(each -> each.what() + " " + each.ids()).toList();
  }

  @Test
  void ergosSnapshotTransactionsEventsAndJournalAreReplayed() {
    String log =
        """
        {'type':'snapshot','version':1,'tasks':3,'dependencies':1}
        {'type':'snapshot_task','id':'A','epic_id':'E','state':'todo','title':'old'}
        {'type':'snapshot_task','id':'B','epic_id':'E','state':'todo','title':'b'}
        {'type':'snapshot_task','id':'E','explicit_epic':true,'state':'todo','title':'e'}
        {'type':'snapshot_dependency','from_id':'B','to_id':'A'}

        {'type':'transaction','events':[{'type':'title','data':{'id':'A','title':'a'}},{'type':'state','data':{'id':'A','state':'done'}}]}
        {'type':'transaction','events':[{'type':'claim','data':{'id':'B','agent_id':'kimi@desk'}},{'type':'state','data':{'id':'B','state':'doing'}}]}
        {'type':'new_task','data':{'id':'F','state':'failed','title':'f'}}
        {'type':'new_task','data':{'id':'G','state':'todo','title':'g'}}
        {'type':'new_task','data':{'id':'X','state':'todo','title':'x'}}
        {'type':'link','data':{'from_id':'G','to_id':'X'}}
        {'type':'link','data':{'from_id':'G','to_id':'F'}}
        {'type':'unlink','data':{'from_id':'G','to_id':'F'}}
        {'type':'tombstone','data':{'id':'X'}}
        {'type':'teleport','data':{'id':'G'}}
        {'type':'new_ta\
        """;

    ImportReport report =
        importLines(
            log,
            "{'task_id':'A','kind':'done','at':'2026-01-05T09:30:00Z','agent':'kimi','text':'flags parsed'}");

    assertThat(states()).isEqualTo("A:done B:in_progress E:in_progress F:needs_human G:ready");
    assertThat(view("A"))
        .extracting(TaskView::title, TaskView::output, TaskView::epic)
        .containsExactly("a", "flags parsed", "E");
    assertThat(view("B"))
        .extracting(TaskView::claimedBy, TaskView::dependsOn)
        .containsExactly("kimi@desk", List.of("A"));
    assertThat(omitted(report))
        .containsExactly(
            "a last line that is cut short [line 17]",
            "deleted tasks [X]",
            "events of the type teleport [line 16]",
            "the state failed, which is needs_human here and blocks the tasks that depend on it [F]");
    assertThat(importLines(log, ""))
        .extracting(ImportReport::added, ImportReport::alreadyThere)
        .containsExactly(List.of(), 5);
  }

  @Test
  void aBeadsImportKeepsHierarchyAndBlockersAndReportsTheRest() {
    ImportReport report =
        importLines(
            """
            {'id':'x-1','title':'epic','status':'open','issue_type':'epic','dependencies':[{'depends_on_id':'x-1.1','type':'blocks'}]}
            {'id':'x-1.1','title':'child','priority':0,'issue_type':'bug','description':'d','design':'how','due_at':'2027-01-01T00:00:00Z','dependencies':[{'depends_on_id':'x-1','type':'parent-child'},{'depends_on_id':'x-2','type':'related'}]}
            {'id':'x-2','title':'after','created_at':'2026-01-05T10:00:00.25+09:00','comments':[{'id':1,'author':'al','text':'hi'}],'dependencies':[{'depends_on_id':'x-1.1','type':'blocks'},{'depends_on_id':'gone','type':'blocks'}]}
            {'id':'x-3','title':'later','status':'deferred'}
            {'id':'x-4','title':'dead','status':'tombstone'}
            {'_type':'memory','key':'k','value':'v'}
            """,
            "");

    assertThat(states()).isEqualTo("x-1:ready x-1.1:ready x-2:pending x-3:blocked");
    assertThat(view("x-1.1"))
        .extracting(TaskView::epic, TaskView::priority, TaskView::labels, TaskView::body)
        .containsExactly("x-1", 0, List.of("bug"), "d\n\n## Design\n\nhow");
    assertThat(view("x-2").createdAt()).isEqualTo("2026-01-05T01:00:00.250Z");
    assertThat(view("x-2").comments()).extracting(TaskView.Comment::text).containsExactly("hi");
    assertThat(omitted(report))
        .containsExactlyInAnyOrder(
            "lines of the type memory [line 6]",
            "links of the type related [x-1.1]",
            "the field due_at [x-1.1]",
            "the status deferred, which is blocked here [x-3]",
            "deleted issues [x-4]",
            "links to what is not in the file [x-2]",
            "links that would make a cycle [x-1 -> x-1.1]");
  }

  @Test
  void anIdThatIsTakenOrUnsafeGetsAnotherAndIsStillFoundAgain() {
    importLines("{'id':'bd-1','title':'ours','created_at':'2026-01-05T09:00:00Z'}", "");
    String other =
        """
        {'id':'bd-1','title':'theirs','created_at':'2026-02-05T09:00:00Z'}
        {'id':'../x','title':'odd','dependencies':[{'depends_on_id':'bd-1','type':'blocks'}]}
        """;

    List<String> added = importLines(other, "").added();

    assertThat(added).hasSize(2).allMatch(id -> id.startsWith("beads-"));
    assertThat(view(added.get(1)).dependsOn()).containsExactly(added.get(0));
    assertThat(importLines(other, "").added()).isEmpty();
  }

  @Test
  void onlyClearlyOpenIssuesAreReadyAndRowsWithoutATimeAreImportedOnce() {
    String rows =
        """
        {'id':'a','title':'t','status':' Closed ','dependencies':[{'depends_on_id':'b','type':'parent-child'}]}
        {'id':'b','title':'t','status':'open','issue_type':'feature'}
        {'id':'c','title':'t','defer_until':'2999-01-01T00:00:00Z'}
        """;
    importLines(rows, "");

    assertThat(states()).isEqualTo("a:done b:needs_human c:blocked");
    assertThat(importLines("{'id':'d','title':'t'}\n" + rows, "").added()).containsExactly("d");
  }

  @Test
  void aDamagedFileIsRefusedWithItsLine() {
    assertThatThrownBy(() -> importLines("{'id':'a','title':'t'}\n{oops\n", ""))
        .hasMessage("f:2: this is not a line of JSON");
    assertThatThrownBy(() -> importLines("{'name':'x'}", ""))
        .hasMessageStartingWith("f:1: this is neither");
    assertThatThrownBy(() -> importLines("{'type':'snapshot','tasks':2}", ""))
        .hasMessageContaining("the snapshot does not have");
  }
}
