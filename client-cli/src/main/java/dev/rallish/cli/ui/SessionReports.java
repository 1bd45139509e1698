package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Budget;
import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints a session's outcome or details, and lists of sessions. */
public final class SessionReports {
  private static final int MAX_FILES = 20;
  private static final int TASK_CHARS = 50;

  private SessionReports() {}

  /** Prints the session's state, what it changed and cost, and what to type next. */
  public static void outcome(Printer printer, SessionView session, List<ChangedFile> changes) {
    headline(printer, session);
    totals(printer, session);
    files(printer, changes, MAX_FILES);
    next(printer, session, !changes.isEmpty());
  }

  /** The outcome, with the task, the roles and the budgets. */
  public static void details(Printer printer, SessionView session, List<ChangedFile> changes) {
    headline(printer, session);
    var rows = new LinkedHashMap<String, String>();
    rows.put("task", Clip.line(session.task(), 300));
    rows.put("preset", requireNonNullElse(session.preset(), ""));
    rows.put("folder", requireNonNullElse(session.folder(), ""));
    rows.put(
        "roles",
        session.roles().stream()
            .map(role -> TurnReports.seat(session, role))
            .collect(joining(", ")));
    SessionView.Tests tests = session.tests();
    rows.put(
        "tests",
        tests == null
            ? ""
            : tests.command()
                + (tests.passed() == null
                    ? " (not run on these files)"
                    : tests.passed() ? " (pass)" : " (fail)"));
    rows.put(
        "last",
        session.last() == null
            ? ""
            : session.last().role() + ": " + Clip.line(session.last().summary(), 300));
    rows.forEach(
        (name, value) ->
            printer.print(
                value.isEmpty()
                    ? ""
                    : "  "
                        + printer.paint(TextStyle.FAINT, "%-7s".formatted(name))
                        + Printer.sanitize(value)
                        + "\n"));
    String bars = Formats.bars(printer, session, session.elapsedSeconds());
    printer.print(bars.isEmpty() ? "" : "  " + bars + "\n");
    totals(printer, session);
    files(printer, changes, MAX_FILES);
    next(printer, session, !changes.isEmpty());
  }

  public static void list(Printer printer, List<SessionView> sessions, Instant now) {
    var rows = new ArrayList<List<String>>();
    for (SessionView session : sessions) {
      String cost = Formats.shortCost(session.usage().costUsd(), session.knownCostUsd());
      rows.add(
          List.of(
              session.id(),
              Json.word(session.state()),
              Clip.line(requireNonNullElse(session.preset(), "rally"), 24),
              Integer.toString(session.turns()),
              Formats.tokens(session.usage().totalTokens()),
              cost,
              age(Duration.between(session.createdAt(), now)),
              Clip.line(session.task(), TASK_CHARS)));
    }
    TextTable.print(
        printer, List.of("ID", "STATE", "PRESET", "TURNS", "TOKENS", "COST", "AGE", "TASK"), rows);
  }

  /** A line for each file, up to {@code most}. */
  public static void files(Printer printer, List<ChangedFile> changes, int most) {
    for (ChangedFile file : changes.stream().limit(most).toList()) {
      String size =
          !file.checkpointed()
              ? "not checkpointed"
              : file.added() == null
                  ? "binary"
                  : printer.paint(TextStyle.GOOD, "+" + file.added())
                      + " "
                      + printer.paint(TextStyle.BAD, "-" + file.removed());
      printer.print("  " + Printer.sanitize(Clip.line(file.path(), 200)) + "  " + size + "\n");
    }
    if (changes.size() > most) {
      printer.say(Mark.NONE, "and " + Words.count(changes.size() - most, "more file"));
    }
  }

  private static void headline(Printer printer, SessionView session) {
    Reason reason = session.reason();
    printer.say(
        mark(session.state()),
        reason == null
            ? "running: " + activity(session)
            : headline(session.state(), reason, requireNonNullElse(session.detail(), "")));
  }

  static String headline(State state, Reason reason, String detail) {
    return Json.word(state) + " (" + Json.word(reason) + "): " + detail;
  }

  static Mark mark(State state) {
    return switch (state) {
      case RUNNING -> Mark.HEAD;
      case COMPLETED -> Mark.OK;
      case EXHAUSTED, NEEDS_HUMAN, INTERRUPTED, CANCELED -> Mark.WARNING;
      case FAILED -> Mark.ERROR;
    };
  }

  static String waiting(SessionView.WaitingFor kind, @Nullable String about, String howLong) {
    return switch (kind) {
      case APPROVAL -> "waiting " + howLong + " for you to approve " + about;
      case DISK -> "waiting for disk space. " + about;
      case RATE_LIMIT -> "waiting " + howLong + " for a limit to reset. " + about;
      case CEREMONY -> "waiting for a ceremony of its team to end";
      case QUEUE, SEAT -> "waiting for other sessions to end";
    };
  }

  static String howToAnswer(String id) {
    return "Answer: rallish session approve " + id + ", or: rallish session deny " + id;
  }

  static String activity(SessionView session) {
    if (session.activity() == SessionView.Activity.TESTS && session.tests() != null) {
      return "the tests are running: " + session.tests().command();
    }
    if (session.waitingFor() != null && session.waitingFor() != SessionView.WaitingFor.SEAT) {
      Instant until = requireNonNullElse(session.waitingUntil(), Instant.now());
      return waiting(
          session.waitingFor(),
          session.waitingAbout(),
          "for "
              + Formats.duration(
                  (double) Math.max(0, Duration.between(Instant.now(), until).toSeconds()))
              + " more");
    }
    if (session.activity() == SessionView.Activity.COMPACTION) {
      return "the scratchpad is being summarized";
    }
    String engine =
        session.roles().stream()
            .filter(role -> role.id().equals(session.holder()))
            .map(role -> new Engine(role.runtime(), role.model()).toString())
            .collect(joining());
    return "turn "
        + (session.turns() + 1)
        + ": "
        + (session.waitingFor() == SessionView.WaitingFor.SEAT
            ? session.holder()
                + " has held the baton for "
                + Formats.duration(
                    (double)
                        Math.max(
                            0,
                            Duration.between(
                                    requireNonNullElse(session.heldSince(), Instant.now()),
                                    Instant.now())
                                .toSeconds()))
            : session.holder() + " (" + engine + ") is working");
  }

  static void spent(Printer printer, SessionView session) {
    boolean metered = !TurnReports.isRally(session) || session.usage().totalTokens() > 0;
    String tokens =
        (session.usage().estimated() ? "about " : "")
            + Words.count(session.usage().totalTokens(), "token");
    printer.say(
        Mark.NONE,
        "session "
            + session.id()
            + ": "
            + Words.count(session.turns(), "turn")
            + ", "
            + (metered ? tokens + ", " : "")
            + Formats.duration(session.elapsedSeconds())
            + (metered ? ", " + Formats.cost(session) : ""));
  }

  private static void totals(Printer printer, SessionView session) {
    spent(printer, session);
    if (session.rewoundTo() != null) {
      printer.say(
          Mark.WARNING, "The files have since been rewound to turn " + session.rewoundTo() + ".");
    }
    if (session.branch() != null) {
      printer.say(
          Mark.NONE,
          "The work is in "
              + session.folder()
              + ", uncommitted, on the branch "
              + session.branch()
              + ".");
    }
  }

  private static void next(Printer printer, SessionView session, boolean changed) {
    String id = session.id();
    String resume = "rallish session resume " + id;
    if (changed) {
      printer.hint("See the changes: rallish session diff " + id);
    }
    if (session.waitingFor() == SessionView.WaitingFor.APPROVAL) {
      printer.hint(howToAnswer(id));
    } else if (session.waitingFor() == SessionView.WaitingFor.SEAT) {
      printer.hint(TurnReports.howToPass(session));
      printer.hint("If " + session.holder() + " is stuck: rallish rally take --session-id " + id);
    } else if (session.state() == State.RUNNING) {
      printer.hint("Watch it: rallish session wait " + id);
    } else if (session.state() == State.EXHAUSTED && !largerBudget(session).isEmpty()) {
      printer.hint("Resume with a larger budget: " + resume + " " + largerBudget(session));
    } else if (session.state() == State.NEEDS_HUMAN) {
      printer.hint("Resume with an answer or a hint: " + resume + " --note \"...\"");
    } else if (session.state().resumable()) {
      printer.hint(
          (session.state() == State.INTERRUPTED
                  ? "Resume with: "
                  : "After you fix this, resume with: ")
              + resume);
    } else if (!changed) {
      printer.hint("Read what was said: rallish session log " + id);
    }
  }

  /**
   * Twice what was used, for each budget that is spent, so that the command works without changes.
   */
  private static String largerBudget(SessionView session) {
    Budget budget = session.budget();
    var flags = new ArrayList<String>();
    if (budget.maxTurns() != null && session.turns() >= budget.maxTurns()) {
      flags.add("--max-turns " + 2L * session.turns());
    }
    if (budget.maxTokens() != null && session.usage().totalTokens() >= budget.maxTokens()) {
      flags.add("--max-tokens " + 2 * session.usage().totalTokens());
    }
    if (budget.maxCostUsd() != null && session.knownCostUsd().compareTo(budget.maxCostUsd()) >= 0) {
      flags.add(
          "--max-cost-usd "
              + session.knownCostUsd().multiply(BigDecimal.TWO).setScale(2, RoundingMode.UP));
    }
    if (session.reason() == Reason.DEADLINE_PASSED
        || (budget.deadlineMinutes() != null
            && session.elapsedSeconds() >= budget.deadlineMinutes().doubleValue() * 60)) {
      flags.add("--deadline-minutes " + Math.max(1, Math.round(session.elapsedSeconds() / 30)));
    }
    return String.join(" ", flags);
  }

  private static String age(Duration age) {
    return age.toDays() > 0
        ? age.toDays() + "d"
        : age.toHours() > 0
            ? age.toHours() + "h"
            : age.toMinutes() > 0 ? age.toMinutes() + "m" : Math.max(0, age.toSeconds()) + "s";
  }
}
