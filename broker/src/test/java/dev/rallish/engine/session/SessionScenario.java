package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.Report.Status;
import dev.rallish.contract.Report.Verdict;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.Usage;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.preset.PresetReader;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A session under test, with a method for each thing that can happen to it. */
public final class SessionScenario {
  private static final PresetReader PRESETS =
      new PresetReader(() -> List.of("claude", "codex", "command", "fake", "a2a"));

  public static final PromptSection CEREMONY_NOTES =
      new PromptSection("ceremony", "Design review", "Keep it small.", null);

  private final List<Event> events = new ArrayList<>();
  private Session session;
  private Duration waited = Duration.ZERO;
  private String tree = "start";
  private int edits;

  private SessionScenario(Event.Created created) {
    session = Session.start(created, Instant.EPOCH);
  }

  public static Event.Created created(String id, String yaml, Role... extras) {
    Preset preset = PRESETS.read("test.yaml", "test", yaml);
    var plan =
        new Plan(
            id,
            preset.name(),
            "Fix the bug",
            Stream.concat(preset.roles().stream(), Arrays.stream(extras)).toList(),
            preset.roles().getFirst().id(),
            preset.rules(),
            new WorkLocation("/repo", "/repo", null, true),
            List.of(),
            true,
            List.of(),
            false,
            Map.of(),
            List.of(),
            extras.length == 0 ? null : "/repo/.squad");
    return new Event.Created(plan, preset.budget(), "start", null, "", null);
  }

  public static SessionScenario of(String yaml, Role... extras) {
    return new SessionScenario(created("s1", yaml, extras));
  }

  /** The same first event, for a session that must wait for its team's ceremonies. */
  static Event.Created heldForCeremonies(Event.Created created) {
    return new Event.Created(
        created.plan(),
        created.budget(),
        created.tree(),
        created.origin(),
        created.scratch(),
        Hold.CEREMONY);
  }

  static SessionScenario beforeCeremonies(String yaml) {
    return new SessionScenario(heldForCeremonies(created("s1", yaml)));
  }

  SessionScenario ceremoniesEndWith(Budget left) {
    return on(new Command.Brief(List.of(CEREMONY_NOTES), left));
  }

  /** A standby or a specialist, whose member is named after its id. */
  public static Role extraRole(String id, TeamPosition.Duty duty, String under) {
    String permissions = duty == TeamPosition.Duty.SPECIALIST ? "read" : "edit";
    return PRESETS
        .read(
            "test.yaml",
            "test",
            "roles: [{id: " + id + ", runtime: fake, permissions: " + permissions + "}]")
        .roles()
        .getFirst()
        .as(new TeamPosition(id, duty, under, "knows " + id));
  }

  public SessionScenario delegates(String to, String question) {
    return reports(
        new Report(
            "asking",
            Status.CONTINUE,
            null,
            null,
            null,
            null,
            new Report.Question(to, question),
            List.of(),
            List.of()));
  }

  public static SessionScenario pairReview(String... more) {
    return of(
        """
        roles: [{id: executor, runtime: claude}, {id: reviewer, runtime: codex}]
        exit_when: [tests_pass, reviewer_approved, turns_exhausted]
        test_command: make test
        """
            + String.join("\n", more));
  }

  public static SessionScenario solo(String... more) {
    return of("roles: [{id: ralph, runtime: claude}]\n" + String.join("\n", more));
  }

  public static SessionScenario rally(String... more) {
    return of(
        "roles: [{id: a, runtime: live}, {id: b, runtime: live}, {id: c, runtime: live}]\n"
            + String.join("\n", more));
  }

  public static Usage tokens(long count, String cost) {
    return new Usage(count, 0, 0, 0, 0, cost == null ? null : new BigDecimal(cost), false);
  }

  public SessionScenario on(Command command) {
    var now = new Now(Instant.EPOCH, waited);
    for (Event event : session.decide(command, now)) {
      events.add(event);
      session = session.apply(event, now);
      now = now.afterEvent();
      waited = Duration.ZERO;
    }
    return this;
  }

  public SessionScenario begins() {
    return session.baton().stage() == Baton.Stage.WORKING
        ? this
        : on(
            new Command.BeginTurn(
                tree, "prompt", session.recentTurns().remarksMade(), Map.of(), false));
  }

  public SessionScenario edits() {
    return begins().somebodyEdits();
  }

  public SessionScenario somebodyEdits() {
    tree = "tree" + ++edits;
    return this;
  }

  public SessionScenario spends(long count, String cost) {
    return begins().on(new Command.ReportUsage(tokens(count, cost), "model-1"));
  }

  public SessionScenario reports(Report report) {
    return begins()
        .on(new Command.FinishTurn("message", report, null, tree, "conversation-" + holder()));
  }

  public SessionScenario says(String summary) {
    return reports(Report.of(summary));
  }

  public SessionScenario done() {
    return reports(new Report("done " + events.size(), Status.DONE, null, null, null));
  }

  public SessionScenario approves() {
    return reports(
        new Report("fine " + events.size(), Status.CONTINUE, Verdict.APPROVE, null, null));
  }

  public SessionScenario rejects() {
    return reports(
        new Report("not fine " + events.size(), Status.CONTINUE, Verdict.REJECT, null, null));
  }

  public SessionScenario asks(String question) {
    return reports(new Report(question, Status.BLOCKED, null, null, null));
  }

  public SessionScenario handsOffTo(String role) {
    return reports(new Report("over", Status.CONTINUE, null, role, null));
  }

  public SessionScenario notes(String scratch) {
    return reports(new Report("noted", Status.CONTINUE, null, null, scratch));
  }

  public SessionScenario aborts(AbortCause cause) {
    return begins().on(new Command.AbortTurn(cause, "it broke", tree, null));
  }

  public SessionScenario testsPass() {
    return on(new Command.RecordTests(new TestRun(tree, true, 0, "ok", 1), tree, Map.of()));
  }

  public SessionScenario testsFail() {
    return on(
        new Command.RecordTests(
            new TestRun(tree, false, 1, "expected 2 but was 3", 1), tree, Map.of()));
  }

  public SessionScenario passes(String as, Integer turn, Report report) {
    return on(new Command.PassBaton(as, turn, report, null, tree));
  }

  public SessionScenario passes(String as) {
    return passes(as, null, Report.of("from " + as));
  }

  public SessionScenario minutesPass(int minutes) {
    waited = waited.plusMinutes(minutes);
    return this;
  }

  public SessionScenario stops(StopCause how) {
    return on(new Command.Stop(how, "stopped"));
  }

  public SessionScenario resumes(Budget budget, String note) {
    return on(new Command.Resume(budget, note, null, tree, List.of(), BigDecimal.ZERO));
  }

  public SessionScenario resumes() {
    return resumes(Budget.NONE, null);
  }

  public Session session() {
    return session;
  }

  public SessionView view() {
    return SessionViews.of(session);
  }

  public String holder() {
    return view().holder();
  }

  public String tree() {
    return tree;
  }

  /** "running", or the state and the reason. */
  public String outcome() {
    return Json.word(view().state())
        + (view().reason() == null ? "" : " " + Json.word(view().reason()));
  }

  public <E extends Event> List<E> events(Class<E> type) {
    return events.stream().filter(type::isInstance).map(type::cast).toList();
  }

  public Refusal refusal(Consumer<SessionScenario> action) {
    Session before = session;
    Refusal refusal = catchThrowableOfType(Refusal.class, () -> action.accept(this));
    assertThat(refusal).isNotNull();
    assertThat(session).isSameAs(before);
    return refusal;
  }
}
