package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.session.AbortCause;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.TeamPosition;
import dev.rallish.engine.session.TestRun;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.platform.text.Clip;
import java.util.List;
import java.util.stream.Stream;

/** Prints a session's log, one event at a time. */
public final class EventFormatter {
  private static final int SUMMARY_CHARS = 600;
  private static final int FAILURE_LINES = 4;

  private final Printer printer;
  private final boolean announceTurns;
  private final boolean full;

  private EventFormatter(Printer printer, boolean announceTurns, boolean full) {
    this.printer = printer;
    this.announceTurns = announceTurns;
    this.full = full;
  }

  /** With {@code full}, it prints every prompt, answer and test output too. */
  public static EventFormatter ofLog(Printer printer, boolean full) {
    return new EventFormatter(printer, true, full);
  }

  /** On a terminal the live lines say who is working, so a turn is printed only once it is over. */
  static EventFormatter ofProgress(Printer printer) {
    return new EventFormatter(printer, !printer.fancy(), false);
  }

  public void print(Event event) {
    printer.print(format(event));
  }

  /** The lines for an event, or nothing. */
  String format(Event event) {
    return switch (event) {
      case Event.Created e -> created(e.plan());
      case Event.TurnStarted e ->
          announceTurns
              ? printer.format(
                  Mark.STEP,
                  "turn "
                      + e.turn()
                      + ": "
                      + e.role()
                      + " ("
                      + e.engine()
                      + ")"
                      + (full ? " is asked:\n" + e.prompt() : " is working"))
              : "";
      case Event.TurnFinished e -> finished(e);
      case Event.TurnAborted e ->
          printer.format(
              Mark.WARNING,
              "turn "
                  + e.turn()
                  + ": "
                  + e.role()
                  + (e.cause() == AbortCause.CUT_SHORT ? " was interrupted. " : " gave no answer. ")
                  + e.detail());
      case Event.ToolDenied e -> printer.format(Mark.WARNING, e.role() + " was denied " + e.call());
      case Event.Noticed e -> printer.format(Mark.WARNING, e.text());
      case Event.FellBack e -> printer.format(Mark.WARNING, e.role() + " falls back to " + e.to());
      case Event.TestsRan e -> tests(e.run());
      case Event.TestsAborted _ -> printer.format(Mark.WARNING, "the tests were interrupted");
      case Event.ScratchCompacted e ->
          printer.format(
              Mark.STEP,
              "the scratchpad was "
                  + (e.by() == null ? "cut to its newest notes" : "summarized by " + e.by()));
      case Event.BatonTaken e ->
          printer.format(
              Mark.WARNING,
              "the baton was taken from " + e.from() + ", and " + e.to() + " holds it");
      case Event.RemarkAdded e -> printer.format(Mark.STEP, "you said: " + shortened(e.text()));
      case Event.Briefed _ ->
          printer.format(Mark.STEP, "the ceremonies are over, and the work begins");
      case Event.Resumed _ -> printer.format(Mark.HEAD, "resumed");
      case Event.Rewound e ->
          printer.format(
              Mark.STEP, e.to() == null ? "the rewind was undone" : "rewound to turn " + e.to());
      case Event.Ended e ->
          printer.format(
              SessionReports.mark(e.state()),
              SessionReports.headline(e.state(), e.reason(), e.detail()));
      case Event.Held(Hold hold) ->
          printer.format(
              hold.until() == null ? Mark.STEP : Mark.WARNING,
              SessionReports.waiting(
                  hold.kind(),
                  hold.about(),
                  hold.until() == null ? "" : "until " + Formats.dateTime(hold.until())));
      case Event.Released e when e.kind() == SessionView.WaitingFor.APPROVAL ->
          printer.format(Mark.STEP, (e.granted() ? "approved. " : "denied. ") + e.why());
      case Event.UsageReported _, Event.BatonPassed _, Event.Released _ -> "";
    };
  }

  private String created(Plan plan) {
    WorkLocation place = plan.place();
    var text =
        new StringBuilder(
            printer.format(
                Mark.HEAD,
                requireNonNullElse(plan.preset(), "rally")
                    + ", session "
                    + plan.id()
                    + (place == null ? "" : ", in " + place.folder())));
    String roles =
        plan.roles().stream()
            .filter(Role::regular)
            .map(role -> role.id() + ": " + role.engine())
            .collect(joining(", "));
    text.append(
        printer.format(
            Mark.NONE,
            roles
                + (plan.rules().testCommand() == null
                    ? ""
                    : ", tests: " + plan.rules().testCommand())));
    for (Role role : plan.roles()) {
      TeamPosition position = role.post();
      if (position != null && role.regular()) {
        text.append(
            printer.format(
                Mark.NONE, TeamReports.seat(role.id(), position.member(), position.why())));
      }
    }
    if (full) {
      text.append(printer.format(Mark.NONE, "task: " + plan.task()));
    }
    plan.notices().forEach(notice -> text.append(printer.format(Mark.WARNING, notice)));
    return text.toString();
  }

  private String finished(Event.TurnFinished turn) {
    Report report = turn.report();
    String says =
        report.verdict() == Report.Verdict.APPROVE
            ? " approves"
            : report.verdict() == Report.Verdict.REJECT
                ? " rejects"
                : switch (report.status()) {
                  case DONE -> " reports done";
                  case BLOCKED -> " is blocked";
                  case CONTINUE -> " passes the turn";
                };
    Mark mark =
        report.verdict() == Report.Verdict.APPROVE
            ? Mark.OK
            : report.verdict() == Report.Verdict.REJECT || report.status() == Report.Status.BLOCKED
                ? Mark.WARNING
                : Mark.STEP;
    String tokens =
        turn.usage().totalTokens() == 0
            ? ""
            : " ("
                + (turn.usage().estimated() ? "about " : "")
                + Formats.tokens(turn.usage().totalTokens())
                + " tokens)";
    String problem =
        turn.reportProblem() == null
            ? ""
            : printer.format(
                Mark.WARNING,
                "the report of " + turn.role() + " was not understood: " + turn.reportProblem());
    return printer.format(
            mark,
            "turn "
                + turn.turn()
                + ": "
                + turn.role()
                + says
                + tokens
                + "\n"
                + (full ? turn.message() : shortened(report.summary())))
        + Stream.of(
                report.decisions().stream().map(each -> "decided: " + each.what()),
                report.learnings().stream().map(each -> "learned: " + each),
                Stream.ofNullable(report.delegate())
                    .map(each -> "asks " + each.to() + ": " + each.question()))
            .flatMap(lines -> lines)
            .map(line -> printer.format(Mark.NONE, shortened(line)))
            .collect(joining())
        + problem;
  }

  private String tests(TestRun run) {
    String time = " (" + Formats.duration(run.durationMs() / 1000.0) + ")";
    List<String> lines = run.output().lines().filter(line -> !line.isBlank()).toList();
    String end =
        run.passed()
            ? ""
            : lines.stream()
                .skip(Math.max(0, lines.size() - FAILURE_LINES))
                .map(line -> Clip.head(line, 200))
                .collect(joining("\n"));
    return printer.format(
        run.passed() ? Mark.OK : Mark.ERROR,
        (run.passed() ? "the tests pass" : "the tests fail")
            + time
            + "\n"
            + (full ? run.output() : end));
  }

  private String shortened(String text) {
    return full ? text : Clip.head(text, SUMMARY_CHARS);
  }
}
