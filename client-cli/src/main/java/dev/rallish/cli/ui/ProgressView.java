package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Output;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Shows the progress of a running session. On a terminal the last three lines are redrawn: who is
 * working, on what, and the budgets. Elsewhere lines are only ever added.
 */
public final class ProgressView implements AutoCloseable {
  private static final Duration FRAME = Duration.ofMillis(120);
  private static final String SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
  private static final int DOING_CHARS = 200;
  private static final int LIVE_ROWS = 3;

  private final Printer printer;
  private final EventFormatter formatter;
  private final ScheduledExecutorService frames =
      Executors.newSingleThreadScheduledExecutor(Thread.ofVirtual().factory());
  private @Nullable SessionView session;
  private long seenAt;
  private String prose = "";
  private String doing = "";
  private int turnsShown;
  private boolean drawn;
  private int frame;

  public ProgressView(Printer printer) {
    this.printer = printer;
    this.formatter = EventFormatter.ofProgress(printer);
    if (printer.fancy()) {
      var _ =
          frames.scheduleAtFixedRate(() -> show(""), 0, FRAME.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  public synchronized void on(Event event) {
    if (event instanceof Event.TurnStarted || event instanceof Event.TurnFinished) {
      prose = "";
      doing = "";
    }
    // The command prints the outcome itself, at the end.
    if (!(event instanceof Event.Ended)) {
      show(formatter.format(event));
    }
  }

  public synchronized void on(Output output) {
    if (output.kind() == Output.Kind.TOOL) {
      prose = "";
      doing = output.text();
      if (!printer.fancy()) {
        show(printer.format(Mark.NONE, output.text()));
      }
    } else {
      prose = Clip.tail(prose + output.text(), 10 * DOING_CHARS);
      doing =
          prose
              .split("```rallish", -1)[0]
              .lines()
              .filter(line -> !line.isBlank())
              .reduce((_, last) -> last)
              .orElse(doing);
    }
  }

  public synchronized void on(SessionView latest) {
    boolean newlyWaiting =
        latest.waitingFor() == SessionView.WaitingFor.SEAT
            && (session == null || !Objects.equals(session.heldSince(), latest.heldSince()));
    if (latest.waitingFor() == SessionView.WaitingFor.APPROVAL
        && (session == null || !Objects.equals(session.waitingUntil(), latest.waitingUntil()))) {
      show(
          printer.format(
              Mark.NEXT, printer.withProgramName(SessionReports.howToAnswer(latest.id()))));
    }
    if (latest.waitingFor() == SessionView.WaitingFor.DISK
        && (session == null || session.waitingFor() != latest.waitingFor())) {
      note(latest.waitingAbout() + " The session continues once there is free space.");
    }
    session = latest;
    seenAt = System.nanoTime();
    if (!printer.fancy()
        && latest.turns() > turnsShown
        && latest.activity() != SessionView.Activity.TESTS) {
      turnsShown = latest.turns();
      String bars = Formats.bars(printer, latest, latest.elapsedSeconds());
      show(bars.isEmpty() ? "" : "  " + bars + "\n");
    }
    if (newlyWaiting && !TurnReports.isRally(latest)) {
      show(
          printer.format(
                  Mark.HEAD, "turn " + (latest.turns() + 1) + " waits for " + latest.holder())
              + printer.format(Mark.NEXT, printer.withProgramName(TurnReports.howToPass(latest))));
    }
  }

  public void note(String text) {
    show(printer.format(Mark.WARNING, text));
  }

  /** Adds lines above the live ones. */
  private synchronized void show(String lines) {
    SessionView now = session;
    boolean live =
        printer.fancy() && now != null && now.state() == State.RUNNING && !frames.isShutdown();
    printer.print(
        (drawn ? Redraw.erase(LIVE_ROWS) : "")
            + lines
            + (live ? Redraw.rows(liveLines(requireNonNull(now))) : ""));
    drawn = live;
  }

  private List<String> liveLines(SessionView now) {
    double elapsed =
        now.elapsedSeconds()
            + (now.waitingFor() == null || TurnReports.isRally(now)
                ? (System.nanoTime() - seenAt) / 1e9
                : 0);
    return List.of(
        TextStyle.ACCENT.paint(String.valueOf(SPINNER.charAt(frame++ % SPINNER.length())))
            + " "
            + printer.paint(TextStyle.STRONG, Clip.line(SessionReports.activity(now), DOING_CHARS)),
        "  " + printer.paint(TextStyle.FAINT, Clip.line(doing, DOING_CHARS)),
        "  " + Formats.bars(printer, now, elapsed));
  }

  @Override
  public synchronized void close() {
    frames.shutdown();
    show("");
  }
}
