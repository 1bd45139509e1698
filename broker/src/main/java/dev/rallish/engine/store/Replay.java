package dev.rallish.engine.store;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Now;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.platform.journal.Journal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Rebuilds a session from the lines of its log, and names the invalid line if there is one. */
final class Replay implements Consumer<String> {
  private final Path file;
  private final SessionLog.ReplayListener observer;
  private @Nullable Session session;
  private long lines;

  Replay(Path file, SessionLog.ReplayListener observer) {
    this.file = file;
    this.observer = observer;
  }

  @Override
  public void accept(String line) {
    lines++;
    try {
      LogEntry entry = LogEntry.parse(line);
      if (entry.seq() != lines) {
        throw new IllegalArgumentException("its seq is " + entry.seq());
      }
      Session before = session;
      session =
          before == null
              ? Session.start((Event.Created) entry.event(), entry.now().at())
              : before.apply(entry.event(), entry.now());
      observer.accept(requireNonNullElse(before, session), entry.event(), session);
    } catch (LogEntry.NewerFormat e) {
      throw Refusal.failed(
          file + ":" + lines + ": " + e.getMessage(), "Upgrade rallish to open this session.");
    } catch (RuntimeException e) {
      String why =
          e instanceof IllegalArgumentException
              ? e.getMessage()
              : "it does not follow from the lines before it";
      throw Refusal.failed(
          file + ":" + lines + ": this line is damaged: " + why,
          "The file was left as it is. Fix the line, or delete it and all lines after it.");
    }
  }

  /**
   * The session in a damaged log, as far as it can be read. It is shown as failed, with the damage
   * as the reason.
   */
  static Optional<SessionView> viewOfDamagedLog(Path file) {
    var replay = new Replay(file, (_, _, _) -> {});
    try {
      Journal.openReadOnly(file).read(0, replay);
    } catch (Refusal damage) {
      var end =
          new Event.Ended(
              State.FAILED, Reason.BROKER_ERROR, damage.getMessage() + ". " + damage.hint());
      return replay
          .session()
          .map(
              session ->
                  SessionViews.of(
                      session.apply(end, new Now(session.metadata().updatedAt(), Duration.ZERO))));
    } catch (IOException e) {
      // There is nothing to show.
    }
    return Optional.empty();
  }

  /** Empty if the log contains no complete line: its session was never acknowledged. */
  Optional<Session> session() {
    return Optional.ofNullable(session);
  }

  long lines() {
    return lines;
  }
}
