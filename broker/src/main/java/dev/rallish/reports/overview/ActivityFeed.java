package dev.rallish.reports.overview;

import dev.rallish.contract.Json;
import dev.rallish.contract.Output;
import dev.rallish.contract.Overview;
import dev.rallish.contract.Report;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The recent activity of all sessions, kept in memory. Any thread may wait for changes. */
public final class ActivityFeed implements SessionLog.GlobalListener {
  private static final int MAX_LINES = 300;
  private static final int LINE_CHARS = 240;

  private final ArrayDeque<Overview.Activity> lines = new ArrayDeque<>();
  private final Map<String, Output> latestOutput = new ConcurrentHashMap<>();
  private long changes;

  private record ActivityLine(@Nullable String role, String tone, String text) {}

  @Override
  public void onEvent(Event event, Session after) {
    if (event instanceof Event.TurnStarted
        || event instanceof Event.TurnFinished
        || !after.running()) {
      latestOutput.remove(after.id());
    }
    WorkLocation place = after.plan().place();
    changed(
        describe(event)
            .map(
                described ->
                    new Overview.Activity(
                        after.metadata().updatedAt(),
                        after.id(),
                        place == null ? null : place.repo(),
                        described.role(),
                        described.tone(),
                        Clip.line(described.text(), LINE_CHARS)))
            .orElse(null));
  }

  private static Optional<ActivityLine> describe(Event event) {
    return Optional.ofNullable(
        switch (event) {
          case Event.Created e ->
              new ActivityLine(
                  null,
                  "plain",
                  e.plan().task().isBlank()
                      ? "A rally has started."
                      : "Started: " + Clip.line(e.plan().task(), LINE_CHARS));
          case Event.TurnFinished e -> finished(e.role(), e.report());
          case Event.TurnAborted e -> new ActivityLine(e.role(), "warning", e.detail());
          case Event.TestsRan e ->
              e.run().passed()
                  ? new ActivityLine(null, "good", "The tests pass.")
                  : new ActivityLine(null, "bad", "The tests fail.");
          case Event.ToolDenied e ->
              new ActivityLine(e.role(), "warning", "was denied " + e.call());
          case Event.FellBack e -> new ActivityLine(e.role(), "warning", "falls back to " + e.to());
          case Event.Held(Hold hold) ->
              new ActivityLine(
                  null,
                  "warning",
                  "Waiting (" + Json.word(hold.kind()).replace('_', ' ') + "). " + hold.about());
          case Event.RemarkAdded e -> new ActivityLine("you", "plain", e.text());
          case Event.Resumed _ -> new ActivityLine(null, "plain", "Resumed.");
          case Event.Rewound e ->
              new ActivityLine(
                  null,
                  "plain",
                  e.to() == null ? "The rewind was undone." : "Rewound to turn " + e.to() + ".");
          case Event.Ended e ->
              new ActivityLine(
                  null,
                  e.state() == State.COMPLETED
                      ? "good"
                      : e.state() == State.FAILED ? "bad" : "warning",
                  e.detail());
          default -> null;
        });
  }

  private static ActivityLine finished(String role, Report report) {
    String summary = Clip.line(report.summary(), LINE_CHARS);
    return report.verdict() == null
        ? new ActivityLine(role, "plain", summary.isEmpty() ? "passes the turn" : summary)
        : report.verdict() == Report.Verdict.APPROVE
            ? new ActivityLine(role, "good", "approves. " + summary)
            : new ActivityLine(role, "warning", "rejects. " + summary);
  }

  /** An agent's text arrives in pieces, which are joined here. */
  @Override
  public void onOutput(String session, Output output) {
    latestOutput.merge(
        session,
        output,
        (earlier, piece) ->
            earlier.kind() == Output.Kind.TEXT && piece.kind() == Output.Kind.TEXT
                ? new Output(
                    piece.turn(),
                    piece.role(),
                    piece.kind(),
                    Clip.tail(earlier.text() + piece.text(), 4 * LINE_CHARS))
                : piece.text().isBlank() ? earlier : piece);
    changed(null);
  }

  private synchronized void changed(Overview.@Nullable Activity line) {
    if (line != null) {
      lines.addFirst(line);
      if (lines.size() > MAX_LINES) {
        lines.removeLast();
      }
    }
    changes++;
    notifyAll();
  }

  /** Returns the lines, newest first. */
  synchronized List<Overview.Activity> lines() {
    return List.copyOf(lines);
  }

  /** Returns the last line that the session's agent printed before its report block. */
  Optional<String> latestOutput(String session) {
    return Optional.ofNullable(latestOutput.get(session))
        .flatMap(
            output ->
                output
                    .text()
                    .split("```rallish", -1)[0]
                    .lines()
                    .filter(line -> !line.isBlank())
                    .reduce((_, last) -> last))
        .map(line -> Clip.line(line, LINE_CHARS));
  }

  /**
   * Waits until the number of changes exceeds {@code seen} or the time limit passes, then returns
   * that number.
   */
  public synchronized long awaitChange(long seen, Duration limit) throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (changes <= seen && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return changes;
  }
}
