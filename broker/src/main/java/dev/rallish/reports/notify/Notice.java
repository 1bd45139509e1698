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
 * What a hook is sent.
 *
 * @param event ended, needs_human or turn
 * @param text for Slack and its like
 * @param content the same, for Discord
 */
record Notice(String event, String text, String content, SessionView session) {
  private static final int MAX_CHARS = 1_800;

  /** After each of these, an unseen space keeps a chat from paging people or hiding a link. */
  private static final Pattern ACTIVE = Pattern.compile("[@<]|](?=\\()");

  /** What is to be said of an event, given the session after it. */
  static Optional<Notice> of(Event event, SessionView session, boolean turns) {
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

  private static Notice of(String event, SessionView session, String what) {
    String line =
        "Session "
            + session.id()
            + " ("
            + Clip.line(session.task().strip().lines().findFirst().orElse(""), 80)
            + ") "
            + what;
    String text =
        Clip.head(
            ACTIVE.matcher(line.replaceAll("[\\p{Cc}&&[^\\n]]", "")).replaceAll("$0\u200B"),
            MAX_CHARS);
    return new Notice(event, text, text, session);
  }
}
