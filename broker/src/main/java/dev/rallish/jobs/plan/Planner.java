package dev.rallish.jobs.plan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.board.TaskDrafts;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a session how to turn an idea into an epic, and reads the plan from its messages. */
public final class Planner {
  private static final String LABEL = "plans";
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^[ \\t]*```(?:json)?[ \\t]*\\R(\\s*+[{\\[].*?)^[ \\t]*```");

  private final Sessions sessions;
  private final Tasks tasks;

  public Planner(Sessions sessions, Tasks tasks) {
    this.sessions = sessions;
    this.tasks = tasks;
  }

  /** Starts one planning session, with no further tries. The request's task is the idea. */
  public SessionView start(Path folder, StartRequest request, @Nullable String invalidPlan)
      throws IOException {
    return sessions.start(request, Caller.LOCAL, assignment(folder, invalidPlan)).view();
  }

  /**
   * What a planner is told.
   *
   * @param invalidPlan an earlier session whose plan was refused, which this one is shown with the
   *     reason
   */
  StartOptions assignment(Path folder, @Nullable String invalidPlan) {
    // A board that cannot be read would refuse the plan after it has been paid for.
    tasks.open(folder);
    var context = new ArrayList<PromptSection>();
    context.add(
        new PromptSection(
            "task",
            "What to do with this",
            Resources.text(Planner.class, "plan.md").strip(),
            null));
    if (invalidPlan != null) {
      try {
        adopt(folder, new PlanRequest(invalidPlan, true));
      } catch (Refusal e) {
        String plan =
            planIn(sessions.find(invalidPlan))
                .map(text -> "\n\n" + Prompts.fenced("", text))
                .orElse("");
        context.add(
            new PromptSection(
                "messages",
                "The last plan was refused",
                e.getMessage() + ". " + e.hint() + plan,
                null));
      }
    }
    return new StartOptions(null, Map.of(LABEL, folder.toString()), context, null)
        .withoutCeremonies();
  }

  /** Checks the session's plan and, unless it is a dry run, puts it on the board. */
  public List<TaskView> adopt(Path folder, PlanRequest request) {
    SessionLog log = sessions.find(requireNonNullElse(request.session(), ""));
    TaskDraft epic = epicIn(log);
    Optional<Task> added = onTheBoard(folder, epic, log);
    if (added.isPresent()) {
      throw Refusal.notNow(
          "this plan is on the board already",
          "See it with: rallish task show " + added.get().id());
    }
    return tasks.add(folder, List.of(epic), request.dryRun(), false, Caller.LOCAL);
  }

  /** As {@link #adopt}, but a plan that is on the board already is returned from the board. */
  List<TaskView> adoptOnce(Path folder, PlanRequest request) {
    SessionLog log = sessions.find(requireNonNull(request.session()));
    return onTheBoard(folder, epicIn(log), log)
        .map(
            epic ->
                Stream.concat(
                        Stream.of(tasks.show(folder, epic.id())),
                        tasks
                            .list(
                                folder,
                                new TaskFilter(true, List.of(), epic.id(), null, null, false))
                            .stream())
                    .toList())
        .orElseGet(() -> adopt(folder, request));
  }

  private Optional<Task> onTheBoard(Path folder, TaskDraft epic, SessionLog planner) {
    String title = String.valueOf(epic.title()).strip();
    return tasks.open(folder).read().tasks().stream()
        .filter(
            task ->
                task.declaredEpic()
                    && task.title().equals(title)
                    && !task.createdAt().isBefore(planner.session().metadata().updatedAt()))
        .findFirst();
  }

  private static TaskDraft epicIn(SessionLog log) {
    String plan =
        planIn(log)
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "session " + log.session().id() + " gave no plan",
                        "A plan is a block of JSON in the planner's final message."));
    List<TaskDraft> drafts = TaskDrafts.read(plan, "the plan");
    if (drafts.size() != 1 || requireNonNullElse(drafts.getFirst().tasks(), List.of()).isEmpty()) {
      throw Refusal.invalid(
          "the plan is not one epic with tasks",
          "Give one object, with a title and a list under \"tasks\".");
    }
    return drafts.getFirst();
  }

  /** The last block of JSON that has tasks, in any turn. */
  private static Optional<String> planIn(SessionLog log) {
    var plans = new ArrayList<String>();
    log.replay(
        (_, event, _) -> {
          if (event instanceof Event.TurnFinished turn) {
            String prose = ReportBlock.proseOf(turn.message()).strip();
            Stream.concat(
                    Stream.of(prose).filter(all -> all.startsWith("{")),
                    BLOCK.matcher(prose).results().map(block -> block.group(1)))
                .filter(block -> block.contains("\"tasks\""))
                .forEach(plans::add);
          }
        });
    return plans.isEmpty() ? Optional.empty() : Optional.of(plans.getLast());
  }
}
