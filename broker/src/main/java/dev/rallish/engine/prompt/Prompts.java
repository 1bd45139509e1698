package dev.rallish.engine.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.contract.TurnOffer;
import dev.rallish.engine.scratch.Scratchpad;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.RecentTurns;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Routing;
import dev.rallish.engine.session.Seat;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.TestRun;
import dev.rallish.engine.session.TurnOrder;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills the templates. Each layer has a size limit, so a prompt does not grow with the session. */
public final class Prompts {
  private static final int OLDER_SUMMARY_CHARS = 1_500;
  private static final int TURNS_FOR_A_FRESH_START = 8;
  private static final int MAX_FILES = 60;
  private static final int TASK_REMINDER_CHARS = 200;
  private static final Pattern BACKTICKS = Pattern.compile("`{3,}");

  private static final Map<String, List<String>> LAYERS =
      Map.of(
          "persona",
          List.of("instructions"),
          "brief",
          List.of(),
          "decisions",
          List.of(),
          "task",
          List.of("task"),
          "dependencies",
          List.of(),
          "messages",
          List.of("remarks", "turns", "handoff", "answer"),
          "scratch",
          List.of("scratch"),
          "diff",
          List.of("files", "diff"),
          "tests",
          List.of("testFailure"));

  private final Template turn = compile("turn.md");
  private final Template specialist = compile("specialist.md");
  private final Template compaction = compile("compaction.md");

  /** The holder's prompt. An agent that remembers its last turn is told only what is new. */
  public Prompt turn(Session session, PromptChanges changes) {
    Role role = session.plan().role(session.baton().holder());
    if (role.specialist()) {
      return question(session, role);
    }
    Seat seat = session.recentTurns().seat(role.id());
    Seat.LastTurn remembered = seat.briefed() ? seat.last() : null;
    var values = new HashMap<String, Object>();
    describeRole(values, session, role);
    values.put("warm", remembered != null);
    values.put("turn", session.baton().turn());
    values.put(
        "task",
        remembered == null
            ? session.plan().task()
            : Clip.line(session.plan().task(), TASK_REMINDER_CHARS));
    values.put(
        "scratch",
        session
            .recentTurns()
            .scratch()
            .since(remembered == null ? Scratchpad.Mark.START : remembered.scratch())
            .strip());
    values.put(
        "remarks",
        bullets(
            (remembered == null
                    ? session.recentTurns().remarks()
                    : session.recentTurns().remarksFor(role.id()))
                .stream()));
    values.put("turns", turns(session, remembered));
    List<PromptSection> context =
        session.plan().context().stream()
            .filter(promptSection -> remembered == null && promptSection.isFor(role.id()))
            .toList();
    values.put(
        "frame",
        context.stream()
            .filter(PromptSection::comesBeforeTask)
            .map(PromptSection::markdown)
            .toList());
    values.put(
        "context",
        context.stream()
            .filter(each -> !each.comesBeforeTask())
            .map(PromptSection::markdown)
            .toList());
    OtherRoles.describe(values, session, role);
    values.put("retry", session.baton().retry());
    values.put("spokeBefore", seat.last() != null);
    values.put(
        "reportProblem",
        seat.last() == null ? "" : requireNonNullElse(seat.last().reportProblem(), ""));
    values.put("files", files(changes.changed()));
    values.put("budget", budget(session.budgetStatus().remaining()));
    describeTests(values, session);
    describeReview(values, session, role, changes.diff());
    String text = turn.execute(values).replaceAll("\\A\\s+", "");
    return new Prompt(text, layers(text, values, context));
  }

  /** A specialist is told the question, and nothing else about the session. */
  private Prompt question(Session session, Role role) {
    RecentTurns.RecordedTurn asker = TurnOrder.lastNonSpecialistTurn(session).orElseThrow();
    String question = fenced("", requireNonNull(asker.report().delegate()).question());
    List<PromptSection> context =
        session.plan().context().stream().filter(each -> role.id().equals(each.role())).toList();
    String text =
        specialist.execute(
            Map.of(
                "name", role.displayName(),
                "asker", session.plan().role(asker.role()).displayName(),
                "context", context.stream().map(PromptSection::markdown).toList(),
                "question", question));
    return new Prompt(text, layers(text, Map.of("task", question), context));
  }

  /** A prompt, and the size of each of its layers in bytes. */
  public record Prompt(String text, Map<String, Integer> layers) {}

  /**
   * A value counts only if the template has used it. The remaining bytes are rallish's own
   * instructions.
   */
  private static Map<String, Integer> layers(
      String text, Map<String, Object> values, List<PromptSection> context) {
    var layers = new TreeMap<String, Integer>();
    LAYERS.forEach(
        (layer, names) ->
            layers.put(
                layer,
                names.stream()
                    .map(name -> String.valueOf(values.getOrDefault(name, "")))
                    .filter(text::contains)
                    .mapToInt(value -> value.getBytes(UTF_8).length)
                    .sum()));
    context.forEach(
        promptSection ->
            layers.merge(
                promptSection.layer(), promptSection.text().getBytes(UTF_8).length, Integer::sum));
    layers.put(
        "instructions",
        Math.max(
            0,
            text.getBytes(UTF_8).length
                - layers.values().stream().mapToInt(Integer::intValue).sum()));
    return layers;
  }

  /** The summarizer's prompt. */
  public String compaction(Session session) {
    int bytes = Scratchpad.target(session.plan().rules().scratchMaxBytes());
    return compaction.execute(
        Map.of(
            "task",
            Clip.head(session.plan().task(), 4_000),
            "bytes",
            bytes,
            "words",
            bytes / 8,
            "scratch",
            fenced("", session.recentTurns().scratch().text())));
  }

  private static void describeRole(Map<String, Object> values, Session session, Role role) {
    Plan plan = session.plan();
    List<String> others =
        plan.regulars().stream()
            .map(slot -> TurnOrder.actingRole(session, slot))
            .flatMap(Optional::stream)
            .filter(other -> !other.equals(role))
            .map(OtherRoles::name)
            .toList();
    values.put("role", role.id());
    values.put("instructions", requireNonNullElse(role.prompt(), "").strip());
    values.put("others", Words.list(others, "and"));
    values.put("next", TurnOrder.after(session, role.id(), null));
    values.put(
        "mayHandOff",
        others.size() > 1 && plan.rules().routing() == Routing.HANDOFF_THEN_ROUND_ROBIN);
    values.put("readOnly", role.reach().permissions() == Role.Permissions.READ);
    values.put("hasGoals", plan.rules().hasGoals());
    values.put("needsApproval", plan.rules().exitWhen().contains(ExitCondition.REVIEWER_APPROVED));
    values.put("needsDone", plan.rules().exitWhen().contains(ExitCondition.AGENT_DONE));
  }

  private static void describeTests(Map<String, Object> values, Session session) {
    Optional<TestRun> run = session.progress().currentTests();
    values.put("testCommand", requireNonNullElse(session.plan().rules().testCommand(), ""));
    values.put("testsPass", run.filter(TestRun::passed).isPresent());
    values.put(
        "testFailure",
        run.filter(each -> !each.passed()).map(each -> fenced("", each.output())).orElse(""));
  }

  private static void describeReview(
      Map<String, Object> values, Session session, Role role, PromptChanges.@Nullable Diff diff) {
    boolean reviews = reviews(session, role);
    values.put("reviews", reviews);
    values.put(
        "mayApprove", reviews && session.progress().canBeApprovedBy(role.id(), session.plan()));
    values.put("changed", session.progress().changed());
    values.put("unsaved", diff == null ? "" : files(diff.unsaved()));
    values.put(
        "masked", diff != null && (diff.text() == null || diff.text().contains("[redacted]")));
    values.put("diffFile", diff == null ? "" : diff.file());
    values.put("diff", diff == null || diff.text() == null ? "" : fenced("diff", diff.text()));
  }

  /** Whether the role is asked for a verdict, and so needs the diff. */
  public static boolean reviews(Session session, Role role) {
    return role.reviews()
        || (session.plan().mayReview(role.id())
            && session.plan().rules().exitWhen().contains(ExitCondition.REVIEWER_APPROVED));
  }

  private static String turns(Session session, Seat.@Nullable LastTurn remembered) {
    int latest = session.baton().turns();
    int after =
        remembered == null
            ? latest - Math.max(TURNS_FOR_A_FRESH_START, session.plan().roles().size())
            : remembered.turn();
    return bullets(
        session.recentTurns().turns().stream()
            .filter(
                recorded ->
                    recorded.turn() > after && !session.plan().role(recorded.role()).specialist())
            .map(
                recorded -> {
                  Report report = recorded.report();
                  String verdict =
                      report.verdict() == null
                          ? ""
                          : ", "
                              + Json.word(report.verdict())
                              + (recorded.approvalIgnored() ? ", which did not count" : "");
                  String summary =
                      recorded.turn() > latest - session.plan().roles().size()
                          ? report.summary()
                          : Clip.head(report.summary(), OLDER_SUMMARY_CHARS);
                  return "Turn "
                      + recorded.turn()
                      + ", "
                      + recorded.role()
                      + " ("
                      + Json.word(report.status())
                      + verdict
                      + "): "
                      + summary;
                }));
  }

  private static String files(List<ChangedFile> changed) {
    Stream<String> shown =
        changed.stream()
            .limit(MAX_FILES)
            .map(
                file ->
                    file.path()
                        + (!file.checkpointed()
                            ? ""
                            : file.added() == null
                                ? " (binary)"
                                : " (+" + file.added() + " -" + file.removed() + ")"));
    return bullets(
        changed.size() > MAX_FILES
            ? Stream.concat(shown, Stream.of("and " + (changed.size() - MAX_FILES) + " more"))
            : shown);
  }

  private static String budget(TurnOffer.Remaining left) {
    var parts = new ArrayList<String>();
    Optional.ofNullable(left.turns()).ifPresent(turns -> parts.add(Words.count(turns, "turn")));
    Optional.ofNullable(left.tokens()).ifPresent(tokens -> parts.add(Words.count(tokens, "token")));
    Optional.ofNullable(left.seconds())
        .ifPresent(seconds -> parts.add(Words.count(Math.ceilDiv(seconds, 60), "minute")));
    return Words.list(parts, "and");
  }

  /**
   * Indents the items, so that another agent's text cannot look like one of our headings or a
   * report.
   */
  public static String bullets(Stream<String> items) {
    return items.map(item -> "- " + item.strip().replace("\n", "\n    ")).collect(joining("\n"));
  }

  /** Wraps the text in a code fence that nothing in the text can close. */
  public static String fenced(String language, String text) {
    String fence =
        "`"
            .repeat(
                BACKTICKS
                    .matcher(text)
                    .results()
                    .mapToInt(run -> run.end() - run.start() + 1)
                    .max()
                    .orElse(3));
    return fence + language + "\n" + text.stripTrailing() + "\n" + fence;
  }

  private static Template compile(String name) {
    return Mustache.compiler()
        .escapeHTML(false)
        .emptyStringIsFalse(true)
        .compile(Resources.text(Prompts.class, name));
  }
}
