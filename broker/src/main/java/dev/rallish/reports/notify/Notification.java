package dev.rallish.reports.notify;

import dev.rallish.contract.Json;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Hold;
import dev.rallish.platform.text.Clip;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The payload that is sent to a hook.
 *
 * @param event ended, needs_human or turn
 * @param text the message, for Slack and similar services
 * @param content the same message, for Discord
 */
record Notification(String event, String text, String content, SessionView session) {
  private static final int MAX_CHARS = 1_800;

  /**
   * A zero-width space is added after each match, so that the text cannot mention people or hide a
   * link in a chat.
   */
  private static final Pattern CHAT_MARKUP = Pattern.compile("[@<]|](?=\\()");

  /**
   * Returns the notification for an event, if there is one. {@code session} is the state after the
   * event.
   */
  static Optional<Notification> of(Event event, SessionView session, boolean turns) {
    return switch (event) {
      case Event.Ended end ->
          Optional.of(
              of(
                  end.state() == State.NEEDS_HUMAN ? "needs_human" : "ended",
                  session,
                  (end.state() == State.NEEDS_HUMAN ? "needs you" : "is " + Json.word(end.state()))
                      + ". "
                      + end.detail()));
      case Event.Held(Hold hold) when hold.kind() == SessionView.WaitingFor.APPROVAL ->
          Optional.of(of("needs_human", session, "needs you to approve or deny: " + hold.about()));
      case Event.TurnFinished turn when turns ->
          Optional.of(
              of(
                  "turn",
                  session,
                  "turn "
                      + turn.turn()
                      + ", "
                      + turn.role()
                      + (turn.report().verdict() == null
                          ? ""
                          : " (" + Json.word(turn.report().verdict()) + ")")
                      + ": "
                      + turn.report().summary()));
      default -> Optional.empty();
    };
  }

  private static Notification of(String event, SessionView session, String what) {
    String line =
        "Session "
            + session.id()
            + " ("
            + Clip.line(session.task().strip().lines().findFirst().orElse(""), 80)
            + ") "
            + what;
    String text =
        Clip.head(
            CHAT_MARKUP.matcher(line.replaceAll("[\\p{Cc}&&[^\\n]]", "")).replaceAll("$0\u200B"),
            MAX_CHARS);
    return new Notification(event, text, text, session);
  }
}
