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

  private final Pane pane;
  private final Story story;
  private final ScheduledExecutorService frames =
      Executors.newSingleThreadScheduledExecutor(Thread.ofVirtual().factory());
  private @Nullable SessionView session;
  private long seenAt;
  private String prose = "";
  private String doing = "";
  private int turnsShown;
  private boolean drawn;
  private int frame;

  public ProgressView(Pane pane) {
    this.pane = pane;
    this.story = Story.ofProgress(pane);
    if (pane.fancy()) {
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
      show(story.tell(event));
    }
  }

  public synchronized void on(Output output) {
    if (output.kind() == Output.Kind.TOOL) {
      prose = "";
      doing = output.text();
      if (!pane.fancy()) {
        show(pane.format(Mark.NONE, output.text()));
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
      show(pane.format(Mark.NEXT, pane.spelled(Reports.howToAnswer(latest.id()))));
    }
    if (latest.waitingFor() == SessionView.WaitingFor.DISK
        && (session == null || session.waitingFor() != latest.waitingFor())) {
      note(latest.waitingAbout() + " The session continues once there is free space.");
    }
    session = latest;
    seenAt = System.nanoTime();
    if (!pane.fancy()
        && latest.turns() > turnsShown
        && latest.activity() != SessionView.Activity.TESTS) {
      turnsShown = latest.turns();
      String bars = Figures.bars(pane, latest, latest.elapsedSeconds());
      show(bars.isEmpty() ? "" : "  " + bars + "\n");
    }
    if (newlyWaiting && !Turns.rally(latest)) {
      show(
          pane.format(Mark.HEAD, "turn " + (latest.turns() + 1) + " waits for " + latest.holder())
              + pane.format(Mark.NEXT, pane.spelled(Turns.howToPass(latest))));
    }
  }

  public void note(String text) {
    show(pane.format(Mark.WARNING, text));
  }

  /** Adds lines above the live ones. */
  private synchronized void show(String lines) {
    SessionView now = session;
    boolean live =
        pane.fancy() && now != null && now.state() == State.RUNNING && !frames.isShutdown();
    pane.print(
        (drawn ? Redraw.erase(LIVE_ROWS) : "")
            + lines
            + (live ? Redraw.rows(liveLines(requireNonNull(now))) : ""));
    drawn = live;
  }

  private List<String> liveLines(SessionView now) {
    double elapsed =
        now.elapsedSeconds()
            + (now.waitingFor() == null || Turns.rally(now)
                ? (System.nanoTime() - seenAt) / 1e9
                : 0);
    return List.of(
        Tone.ACCENT.paint(String.valueOf(SPINNER.charAt(frame++ % SPINNER.length())))
            + " "
            + pane.paint(Tone.STRONG, Clip.line(Reports.activity(now), DOING_CHARS)),
        "  " + pane.paint(Tone.FAINT, Clip.line(doing, DOING_CHARS)),
        "  " + Figures.bars(pane, now, elapsed));
  }

  @Override
  public synchronized void close() {
    frames.shutdown();
    show("");
  }
}
