package dev.rallish.cli.command.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.client.Broker;
import dev.rallish.cli.command.board.Planning;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.AgentFlags;
import dev.rallish.cli.command.common.BudgetFlags;
import dev.rallish.cli.command.common.Candidates;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.command.common.Exit;
import dev.rallish.cli.command.common.Follower;
import dev.rallish.cli.command.common.Purse;
import dev.rallish.cli.command.team.TeamAction;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TaskTree;
import dev.rallish.contract.Json;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.service.Limits;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.Entry;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.project.Enrolment;
import dev.rallish.repo.project.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "pitch",
    description =
        "Make a new repository with a team, have that write the brief, and fill the board.",
    footer = "Example: rallish project pitch \"A CLI that tracks my plants\"")
final class PitchCommand extends Action {
  private static final String BRIEF = "brief.md";

  @Parameters(paramLabel = "IDEA", description = "The idea, in quotes; or - for stdin.")
  String idea = "";

  @Option(
      names = "--into",
      paramLabel = "DIR",
      description = "The new folder. Default: under projects in RALLISH_HOME.")
  @Nullable String into;

  @Option(
      names = "--preset",
      paramLabel = "P",
      completionCandidates = Candidates.BuiltIns.class,
      description = "Who writes the brief, and then plans. Default: planner.")
  String preset = "planner";

  @Mixin AgentFlags agents = new AgentFlags();
  @Mixin BudgetFlags budget = new BudgetFlags();

  @Override
  protected int run(Context context) throws IOException {
    String text = context.text(idea, Limits.MAX_NOTE_CHARS).strip();
    if (text.isEmpty()) {
      throw Refusal.invalid("there is no idea", "Say in a sentence what to build.");
    }
    var purse = new Purse(budget.budget(), true);
    StartRequest.Local local =
        agents.local(context.invocation(), "").with(Teamwork.of(Teamwork.Use.ROUTE));
    Broker broker = context.brokerOfThisVersion();
    Enrolment enrolment = ProjectCommands.enrolment(context);
    Path root = enrolment.create(text, into == null ? null : context.path(into));
    var writer = new Follower(context, broker, json);
    String task = Resources.text(PitchCommand.class, "pitch.md").formatted(text);
    OptionalInt stoppedShort =
        writer.complete(
            () -> {
              try {
                return broker.start(
                    new StartRequest(
                        preset,
                        null,
                        task,
                        root.toString(),
                        null,
                        purse.left().orElseThrow(),
                        false,
                        local));
              } catch (Refusal e) {
                enrolment.discard(root);
                throw e;
              }
            });
    Project project = enrolment.register(root);
    String later =
        "The project "
            + project.name()
            + " is in "
            + root
            + ". Fill its board with: rallish task plan FILE --repo "
            + Words.quoted(project.name());
    String brief = stoppedShort.isPresent() ? "" : answerOf(broker, writer.session());
    purse.pay(writer.session());
    if (!brief.isEmpty()) {
      TeamAction.places(context)
          .require(root)
          .folder()
          .write(BRIEF, (brief + "\n").getBytes(UTF_8));
      enrolment.commit(root, "Write the brief");
    }
    if (brief.isEmpty() || purse.left().isEmpty()) {
      context
          .ui()
          .err()
          .say(
              Mark.WARNING,
              brief.isEmpty() ? "No brief was written." : "The brief has spent the budget.");
      context.ui().err().advise(later);
      return stoppedShort.orElse(Exit.STOPPED_SHORT);
    }
    context.ui().err().say(Mark.OK, "The brief is in " + root.resolve(".squad").resolve(BRIEF));
    BoardClient board = broker.board(root);
    return new Planning(context, broker, board, json)
        .plan(
            new StartRequest(preset, null, brief, root.toString(), null, null, false, local),
            purse,
            (session, _) -> {
              List<TaskView> tasks = board.plan(new PlanRequest(session, false));
              enrolment.commit(root, "Plan the first tasks");
              int code =
                  answer(
                      context,
                      Json.merged(project, Map.of("brief", brief, "tasks", tasks)),
                      out -> TaskTree.print(out, tasks));
              context
                  .ui()
                  .err()
                  .advise(
                      "Read the brief and the tasks. Then: rallish task run --team --repo "
                          + Words.quoted(project.name()));
              return code;
            });
  }

  /** The longest of its messages, less the report. */
  private static String answerOf(Broker broker, SessionView session) throws IOException {
    var answers = new ArrayList<String>();
    broker.events(
        session.id(),
        "0",
        false,
        event -> {
          if (event.name().equals("turn_finished")
              && Entry.parse(event.data()).event() instanceof Event.TurnFinished turn) {
            answers.add(ReportBlock.proseOf(turn.message()).strip());
            answers.add(turn.report().summary().strip());
          }
          return true;
        });
    return answers.stream().max(Comparator.comparingInt(String::length)).orElse("");
  }
}
