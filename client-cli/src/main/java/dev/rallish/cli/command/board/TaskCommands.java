package dev.rallish.cli.command.board;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Mermaid;
import dev.rallish.cli.ui.TaskReports;
import dev.rallish.cli.ui.TaskTree;
import dev.rallish.contract.Compaction;
import dev.rallish.contract.ImportReport;
import dev.rallish.contract.ImportRequest;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "task",
    description = "Plan work on the repository's task board, and have agents work through it.",
    footer = "Example: rallish task list",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      TaskEditCommands.New.class,
      TaskCommands.ListAll.class,
      TaskCommands.Show.class,
      TaskCommands.Graph.class,
      TaskEditCommands.SetFields.class,
      TaskEditCommands.Dep.class,
      TaskEditCommands.Next.class,
      TaskEditCommands.Comment.class,
      TaskCommands.Inbox.class,
      TaskPlanCommand.class,
      TaskRunCommands.Run.class,
      TaskRunCommands.Wait.class,
      TaskRunCommands.Stop.class,
      TaskCommands.Import.class,
      TaskCommands.Compact.class
    })
public final class TaskCommands {

  @Command(
      name = "list",
      description = "List the open tasks as a tree.",
      footer = "Example: rallish task list --ready")
  static final class ListAll extends BoardAction {
    @Option(names = "--all", description = "Also epics and finished tasks.")
    boolean all;

    @Option(names = "--ready", description = "Only tasks that can be started.")
    boolean ready;

    @Option(names = "--blocked", description = "Only blocked tasks.")
    boolean blocked;

    @Option(
        names = "--state",
        paramLabel = "S",
        description = "Only this state, such as needs_human.")
    @Nullable TaskState state;

    @Option(names = "--epic", paramLabel = "ID", description = "Only this epic's tasks.")
    @Nullable String epic;

    @Option(names = "--label", paramLabel = "L", description = "Only tasks with this label.")
    @Nullable String label;

    @Option(
        names = "--assignee",
        paramLabel = "NAME",
        description = "Only tasks assigned to this name.")
    @Nullable String assignee;

    @Override
    protected int run(CommandContext context) throws IOException {
      var states = new ArrayList<>(Stream.ofNullable(state).toList());
      if (ready) {
        states.add(TaskState.READY);
      }
      if (blocked) {
        states.add(TaskState.BLOCKED);
      }
      List<TaskView> tasks =
          board(context).list(new TaskFilter(all, states, epic, label, assignee, !json));
      if (tasks.isEmpty() && !json) {
        boolean filtered = !states.isEmpty() || epic != null || label != null || assignee != null;
        context
            .ui()
            .err()
            .hint(
                filtered
                    ? "No task matches."
                    : "No task is open. Add one: rallish task new --title TEXT");
        return ExitCodes.DONE;
      }
      return printResult(context, tasks, out -> TaskTree.print(out, tasks));
    }
  }

  @Command(
      name = "show",
      description = "Show a task and its thread.",
      footer = "Example: rallish task show ID")
  static final class Show extends BoardAction {
    @Parameters(paramLabel = "ID", description = "The task or epic.")
    String id = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      BoardClient board = board(context);
      TaskView task = board.show(id);
      List<TaskView> inside =
          task.isEpic() && !json
              ? board.list(new TaskFilter(true, List.of(), task.id(), null, null, false))
              : List.of();
      return printResult(context, task, out -> TaskReports.details(out, task, inside));
    }
  }

  @Command(
      name = "graph",
      description = "Print the dependencies as a Mermaid flowchart.",
      footer = "Example: rallish task graph --open")
  static final class Graph extends BoardAction {
    @Option(names = "--epic", paramLabel = "ID", description = "Only this epic's tasks.")
    @Nullable String epic;

    @Option(names = "--open", description = "Leave finished tasks out.")
    boolean open;

    @Override
    protected int run(CommandContext context) throws IOException {
      String chart =
          Mermaid.of(board(context).list(new TaskFilter(!open, List.of(), epic, null, null, true)));
      return printResult(context, Map.of("mermaid", chart), out -> out.plain(chart));
    }
  }

  @Command(
      name = "inbox",
      description = "Show unread comments on the tasks that concern you.",
      footer = "Example: rallish task inbox --as mina")
  static final class Inbox extends BoardAction {
    @Option(names = "--as", paramLabel = "NAME", description = "Whose inbox. Default: your login.")
    @Nullable String as;

    @Option(names = "--all", description = "Also comments that were already read.")
    boolean all;

    @Option(names = "--peek", description = "Leave them unread.")
    boolean peek;

    @Override
    protected int run(CommandContext context) throws IOException {
      String name = name(context, as);
      List<InboxItem> items = board(context).inbox(new InboxRequest(name, all, peek));
      if (items.isEmpty() && !json) {
        context.ui().err().hint("There is nothing " + (all ? "" : "new ") + "for " + name + ".");
      }
      return printResult(context, items, out -> TaskReports.inbox(out, items));
    }
  }

  @Command(
      name = "import",
      description = "Add the tasks of ergo's event log, or of beads' issues.jsonl.",
      footer = "Example: rallish task import .beads/issues.jsonl")
  static final class Import extends BoardAction {
    @Parameters(paramLabel = "FILE", description = "The file, or its folder.")
    String file = "";

    @Option(names = "--dry-run", description = "Show what would be added, and add nothing.")
    boolean dryRun;

    @Override
    protected int run(CommandContext context) throws IOException {
      ImportReport report =
          board(context).importFile(new ImportRequest(context.path(file).toString(), dryRun));
      return printResult(context, report, out -> TaskReports.imported(out, report, dryRun));
    }
  }

  @Command(
      name = "compact",
      description = "Drop the board's history, and keep every result.",
      footer = "Example: rallish task compact")
  static final class Compact extends BoardAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      Compaction done = board(context).compact();
      return printResult(
          context,
          done,
          out ->
              out.say(
                  Mark.OK,
                  "The board had "
                      + Words.count(done.linesBefore(), "line")
                      + ", and now has "
                      + done.linesAfter()
                      + "."));
    }
  }
}
