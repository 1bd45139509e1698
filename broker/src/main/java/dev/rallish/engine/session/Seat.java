package dev.rallish.engine.session;

import dev.rallish.contract.Report;
import dev.rallish.engine.scratch.Scratchpad;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a role's agent knows, so that it is sent only what is new.
 *
 * @param fallbacks how many of the role's fallbacks have been used
 * @param conversation the vendor's id of the conversation to continue
 * @param briefed whether it has finished a turn in that conversation
 * @param last its latest finished turn
 */
public record Seat(
    int fallbacks, @Nullable String conversation, boolean briefed, @Nullable LastTurn last) {
  static final Seat EMPTY = new Seat(0, null, false, null);

  /** The state at the end of a role's last turn. */
  public record LastTurn(
      int turn,
      String tree,
      Report report,
      @Nullable String reportProblem,
      Scratchpad.Mark scratch,
      int remarksHeard) {}

  Seat finished(LastTurn turn, @Nullable String inConversation) {
    return new Seat(fallbacks, inConversation, inConversation != null, turn);
  }

  Seat aborted(@Nullable String inConversation) {
    return new Seat(
        fallbacks, inConversation, briefed && Objects.equals(conversation, inConversation), last);
  }

  /** On another engine, or with the tree rewound, the old conversation is of no use. */
  Seat withNewConversation(int fallbacksTaken) {
    return new Seat(fallbacksTaken, null, false, last);
  }
}
