package dev.rallish.cli.command.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TaskReports;
import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.StrictJson;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.TaskDrafts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that change the board. */
final class TaskEditCommands {
  private TaskEditCommands() {}

  @Command(
      name = "new",
      description = "Add a task, and print its id.",
      footer = {
        "Example: rallish task new --title \"Parse flags\" --after ID",
        "With no flags it reads JSON from stdin: a task, a list, or an epic with \"tasks\"."
      })
  static final class New extends BoardAction {
    @Mixin TaskFlags fields = new TaskFlags();

    @Option(names = "--is-epic", description = "Make it an epic before it has tasks.")
    boolean isEpic;

    @Override
    protected int run(CommandContext context) throws IOException {
      boolean several = false;
      List<TaskDraft> drafts;
      if (fields.any() || isEpic) {
        drafts =
            List.of(
                new TaskDraft(
                    null,
                    fields.title,
                    text(context, fields.body),
                    fields.epic,
                    isEpic,
                    fields.after,
                    fields.priority,
                    fields.labels,
                    fields.assignee,
                    fields.test,
                    fields.human,
                    null));
      } else {
        String typed =
            stdin(context, "there is no task to add", "Give --title TEXT, or JSON on stdin.");
        several = typed.stripLeading().startsWith("[");
        drafts = TaskDrafts.read(typed, "stdin");
      }
      List<TaskView> added = board(context).add(drafts, session(context, null) != null);
      return printResult(
          context,
          several || added.size() > 1 || drafts.getFirst().tasks() != null
              ? added
              : added.getFirst(),
          out -> added.forEach(task -> out.plain(task.id())));
    }
  }

  @Command(
      name = "set",
      description = "Move a task to another state, or change its fields.",
      footer = {
        "Example: rallish task set ID --state done --note \"Flags are in Options.java\"",
        "An empty text clears a field. With no flags it reads JSON from stdin."
      })
  static final class SetFields extends BoardAction {
    @Parameters(paramLabel = "ID", description = "The task or epic.")
    String id = "";

    @Option(
        names = "--state",
        paramLabel = "S",
        description = "ready, in_progress, in_review, done, needs_human, blocked or canceled.")
    @Nullable TaskState state;

    @Option(
        names = "--note",
        paramLabel = "TEXT",
        description =
            "With done or in_review: the result, for dependent tasks. Otherwise: the reason.")
    @Nullable String note;

    @Mixin TaskFlags fields = new TaskFlags();

    @Option(
        names = "--remove-label",
        paramLabel = "L",
        split = ",",
        description = "Remove a label.")
    List<String> unlabel = new ArrayList<>();

    @Option(
        names = "--as",
        paramLabel = "NAME",
        description = "Who does this. Default: your login.")
    @Nullable String as;

    @Override
    protected int run(CommandContext context) throws IOException {
      var edit =
          new TaskEdit(
              name(context, as),
              session(context, null),
              state,
              text(context, note),
              fields.title,
              text(context, fields.body),
              fields.epic,
              fields.priority,
              fields.assignee,
              fields.test,
              fields.human,
              fields.labels,
              unlabel,
              fields.after.isEmpty() ? null : fields.after,
              null,
              session(context, null) != null);
      if (!fields.any() && state == null && note == null && unlabel.isEmpty()) {
        String typed =
            stdin(
                context,
                "there is nothing to set",
                "Give a flag such as --state, or JSON on stdin.");
        TaskEdit given =
            new StrictJson("stdin", "Give an object such as {\"state\": \"done\"}.")
                .read(typed.getBytes(UTF_8), TaskEdit.class);
        edit =
            Json.MAPPER.convertValue(
                Json.merged(Json.merged(edit, given), Map.of("by_agent", edit.byAgent())),
                TaskEdit.class);
      }
      TaskView task = board(context).edit(id, edit);
      return printResult(context, task, out -> TaskReports.changed(out, task));
    }
  }

  @Command(
      name = "dep",
      description = "Make A wait for B.",
      footer = "Example: rallish task dep A B")
  static final class Dep extends BoardAction {
    @Parameters(index = "0", paramLabel = "A", description = "The task or epic that waits.")
    String waiter = "";

    @Parameters(index = "1", paramLabel = "B", description = "What it waits for.")
    String awaited = "";

    @Option(names = "--remove", description = "Remove the dependency.")
    boolean remove;

    @Override
    protected int run(CommandContext context) throws IOException {
      List<String> ids = List.of(awaited);
      TaskView task =
          board(context)
              .edit(
                  waiter,
                  TaskEdit.ofDependencies(
                      remove ? List.of() : ids, remove ? ids : List.of(), session(context, null)));
      return printResult(context, task, out -> TaskReports.changed(out, task));
    }
  }

  @Command(
      name = "next",
      description = "Claim the most urgent ready task. Exits with 4 if there is none.",
      footer = "Example: rallish task next --as mina")
  static final class Next extends BoardAction {
    @Option(
        names = "--as",
        paramLabel = "NAME",
        description = "Who claims it. Default: your login.")
    @Nullable String as;

    @Option(names = "--epic", paramLabel = "ID", description = "Take only from this epic.")
    @Nullable String epic;

    @Option(
        names = "--session-id",
        paramLabel = "ID",
        description =
            "Release it when this session stops. Default: the session that runs this command.")
    @Nullable String session;

    @Override
    protected int run(CommandContext context) throws IOException {
      TaskView task =
          board(context).next(new ClaimRequest(name(context, as), session(context, session), epic));
      return printResult(context, task, out -> TaskReports.details(out, task, List.of()));
    }
  }

  @Command(
      name = "comment",
      description = "Write in a task's thread. @name and @all send it to inboxes.",
      footer = "Example: rallish task comment ID \"@mina which port?\"")
  static final class Comment extends BoardAction {
    @Parameters(index = "0", paramLabel = "ID", description = "The task or epic.")
    String id = "";

    @Parameters(index = "1", paramLabel = "TEXT", description = "The comment, or - for stdin.")
    String comment = "";

    @Option(names = "--as", paramLabel = "NAME", description = "Who writes. Default: your login.")
    @Nullable String as;

    @Override
    protected int run(CommandContext context) throws IOException {
      TaskView task =
          board(context).comment(id, new CommentRequest(name(context, as), text(context, comment)));
      return printResult(
          context,
          task,
          out ->
              out.say(
                  Mark.OK,
                  "Added to "
                      + task.id()
                      + ", which is followed by "
                      + Words.list(task.subscribers(), "and")
                      + "."));
    }
  }
}
