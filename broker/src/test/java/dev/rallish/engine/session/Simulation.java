package dev.rallish.engine.session;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.Usage;
import dev.rallish.engine.store.LogEntry;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One session of random agents and people, with crashes that keep any part of a command's events.
 */
final class Simulation {
  private static final int STEPS = 150;

  private final Random random;
  private final Event.Created created;
  private final InvariantChecker checker;
  private final List<String> log = new ArrayList<>();
  private final List<Reason> reasons = new ArrayList<>();
  private Session session;
  private Duration waited = Duration.ZERO;
  private String tree = "start";
  private int crashes;

  Simulation(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    Event.Created plain = SessionScenario.created("s1", preset(), extras());
    created = chance(20) ? SessionScenario.heldForCeremonies(plain) : plain;
    checker = new InvariantChecker(created);
    session = Session.start(created, Instant.EPOCH);
    log.add(new LogEntry(1, new Now(Instant.EPOCH, Duration.ZERO), created).toJson());
  }

  Simulation run() {
    for (int step = 0; step < STEPS && (session.running() || session.state().resumable()); step++) {
      waited = waited.plusSeconds(random.nextInt(20));
      atMostOneSeatCanAnswer();
      submit(chance(6) ? byAPerson() : byTheRunner());
    }
    assertThat(replay()).isEqualTo(session);
    return this;
  }

  List<Reason> reasons() {
    return reasons;
  }

  int turns() {
    return session.baton().turns();
  }

  int crashes() {
    return crashes;
  }

  private Role[] extras() {
    return Stream.of(
            SessionScenario.extraRole("s1", TeamPosition.Duty.STANDBY, "r0"),
            SessionScenario.extraRole("s2", TeamPosition.Duty.STANDBY, "r0"),
            SessionScenario.extraRole("q", TeamPosition.Duty.SPECIALIST, "r0"),
            SessionScenario.extraRole("any", TeamPosition.Duty.SPECIALIST, null))
        .filter(_ -> chance(25))
        .toArray(Role[]::new);
  }

  private String preset() {
    int count = 1 + random.nextInt(4);
    String roles =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    "{id: r%d, runtime: %s, reviews: %s, fallback: %s}"
                        .formatted(
                            i,
                            chance(20) ? "live" : "fake",
                            i > 0 && chance(50),
                            chance(30) ? "[codex]" : "[]"))
            .collect(joining(", "));
    String exits =
        Arrays.stream(ExitCondition.values())
            .filter(_ -> chance(50))
            .map(Json::word)
            .collect(joining(", "));
    return """
        roles: [%s]
        exit_when: [%s]
        routing: %s
        test_command: t
        lockout: %s
        stall_turns: %d
        max_rework: %d
        scratch: {max_kb: 1, summarize_with: %s}
        budget: {max_turns: %d, max_tokens: %d, max_cost_usd: %d, deadline_minutes: %d}
        """
        .formatted(
            roles,
            exits,
            Json.word(pick(Routing.values())),
            roles.contains("reviews: true") && chance(50),
            random.nextInt(4),
            1 + random.nextInt(3),
            chance(50) ? "fake" : "~",
            1 + random.nextInt(30),
            1 + random.nextInt(3_000),
            1 + random.nextInt(10),
            1 + random.nextInt(20));
  }

  private Command byTheRunner() {
    return switch (session.due()) {
      case TURN ->
          session.baton().stage() == Baton.Stage.WORKING
              ? byTheAgent()
              : chance(5)
                  ? new Command.Limited(Instant.EPOCH, "limit", chance(80))
                  : new Command.BeginTurn(
                      edit(5), "prompt", session.recentTurns().remarksMade(), Map.of(), false);
      case TESTS ->
          chance(5)
              ? new Command.AbortTests(Map.of())
              : new Command.RecordTests(
                  new TestRun(edit(3), chance(70), 0, "", 1),
                  edit(5),
                  chance(10) ? Map.of("out", "1") : Map.of());
      case COMPACTION ->
          chance(40) ? moreUsage() : new Command.RecordSummary(chance(70) ? "gist" : null);
      case LIVE_SEAT ->
          chance(10)
              ? new Command.Advance()
              : new Command.PassBaton(
                  session.baton().holder(),
                  null,
                  report(),
                  chance(50) ? SessionScenario.tokens(50, "0.1") : null,
                  edit(30));
      case HELD ->
          switch (session.hold().kind()) {
            case APPROVAL -> new Command.Answer(chance(50), "why");
            case RATE_LIMIT -> new Command.LimitReset();
            case CEREMONY ->
                chance(40)
                    ? briefing()
                    : chance(50) ? new Command.Advance() : new Command.Queue(chance(50));
            default -> new Command.Queue(false);
          };
      case NOTHING ->
          chance(15)
              ? new Command.Rewind(0, edit(100), "replaced")
              : new Command.Resume(
                  largerBudget(),
                  chance(30) ? "note" : null,
                  null,
                  edit(20),
                  List.of(),
                  BigDecimal.ZERO);
    };
  }

  private Command byTheAgent() {
    if (chance(5)) {
      return new Command.AskApproval("call", Instant.EPOCH);
    }
    if (chance(40)) {
      return moreUsage();
    }
    return chance(12)
        ? new Command.AbortTurn(pick(AbortCause.values()), "detail", edit(30), null)
        : new Command.FinishTurn(
            "message", report(), null, edit(35), chance(80) ? "conversation" : null);
  }

  private Command byAPerson() {
    if (chance(10) && session.baton().stage() != Baton.Stage.WORKING) {
      return new Command.Queue(true);
    }
    if (chance(5)) {
      // A job that was restarted repeats its briefing at any time.
      return briefing();
    }
    if (chance(15)) {
      return new Command.TakeBaton(chance(50) ? role() : null, null, edit(20));
    }
    if (chance(50)) {
      return chance(50)
          ? new Command.Say("remark", null)
          : new Command.PassBaton(role(), 1 + random.nextInt(turns() + 2), report(), null, tree);
    }
    return new Command.Stop(chance(85) ? StopCause.INTERRUPT : pick(StopCause.values()), "stopped");
  }

  private Command briefing() {
    return new Command.Brief(
        List.of(SessionScenario.CEREMONY_NOTES),
        chance(30)
            ? Budget.NONE
            : new Budget(1L + random.nextInt(40), 1L + random.nextInt(4_000), null, null, null));
  }

  private Command moreUsage() {
    Usage open = session.spend().open();
    return new Command.ReportUsage(
        open.plus(SessionScenario.tokens(random.nextInt(200), chance(3) ? null : "0.25")), "model");
  }

  private Report report() {
    if (chance(35)) {
      return Report.of("");
    }
    return new Report(
        "summary " + random.nextInt(3),
        chance(5)
            ? Report.Status.BLOCKED
            : chance(40) ? Report.Status.DONE : Report.Status.CONTINUE,
        chance(50) ? pick(Report.Verdict.values()) : null,
        chance(20) ? role() : null,
        chance(30) ? "한".repeat(random.nextInt(300)) : null,
        null,
        chance(15) ? new Report.Question(role(), "why?") : null,
        List.of(),
        List.of());
  }

  private Budget largerBudget() {
    Budget now = session.budget();
    return chance(20)
        ? Budget.NONE
        : new Budget(
            now.maxTurns() + random.nextInt(5),
            now.maxTokens() + random.nextInt(900),
            now.maxCostUsd().add(BigDecimal.ONE),
            now.deadlineMinutes().add(BigDecimal.TWO),
            null);
  }

  /** Uses few trees, so that the folder often returns to an earlier tree. */
  private String edit(int percent) {
    tree = chance(percent) ? pick(new String[] {"start", "t1", "t2", "t3"}) : tree;
    return tree;
  }

  private void atMostOneSeatCanAnswer() {
    List<String> heard =
        session.plan().roleIds().stream()
            .filter(
                role ->
                    !decide(new Command.PassBaton(role, null, Report.of(""), null, tree)).isEmpty())
            .toList();
    assertThat(heard)
        .isSubsetOf(
            session.running() && session.plan().role(session.baton().holder()).live()
                ? List.of(session.baton().holder())
                : List.of());
  }

  private List<Event> decide(Command command) {
    try {
      return session.decide(command, now());
    } catch (Refusal e) {
      return List.of();
    }
  }

  private void submit(Command command) {
    List<Event> events = decide(command);
    boolean crash = chance(4);
    for (Event event : crash ? events.subList(0, random.nextInt(events.size() + 1)) : events) {
      Now now = now();
      log.add(new LogEntry(log.size() + 1, now, event).toJson());
      checker.onEvent(event, now);
      session = session.apply(event, now);
      waited = Duration.ZERO;
      checker.compare(session);
      if (event instanceof Event.Ended ended) {
        reasons.add(ended.reason());
      }
    }
    if (crash) {
      restart();
    }
  }

  private void restart() {
    crashes++;
    Session replayed = replay();
    assertThat(replayed).isEqualTo(session);
    session = replayed;
    waited = Duration.ZERO;
    submit(new Command.Recover("The daemon stopped.", edit(30)));
    if (chance(50)) {
      submit(new Command.Stop(StopCause.DAEMON_STOPPED, "restart"));
    }
  }

  private Session replay() {
    LogEntry first = LogEntry.parse(log.getFirst());
    Session replayed = Session.start((Event.Created) first.event(), first.now().at());
    for (String line : log.subList(1, log.size())) {
      LogEntry entry = LogEntry.parse(line);
      replayed = replayed.apply(entry.event(), entry.now());
    }
    return replayed;
  }

  private Now now() {
    // The wall clock jumps around, and must not matter.
    return new Now(Instant.ofEpochSecond(log.size() * 7_919L % 1_000), waited);
  }

  private String role() {
    return pick(created.plan().roleIds().toArray(String[]::new));
  }

  private <T> T pick(T[] values) {
    return values[random.nextInt(values.length)];
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }
}
