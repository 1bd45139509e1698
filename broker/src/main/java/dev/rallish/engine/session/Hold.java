package dev.rallish.engine.session;

import dev.rallish.contract.SessionView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a running session is waiting for. The wait does not count against its deadline.
 *
 * @param until when it ends at the latest, if that is known
 * @param about the tool call to approve, or the vendor's message about its rate limit
 */
public record Hold(SessionView.WaitingFor kind, @Nullable Instant until, String about) {
  public static final Hold QUEUE = new Hold(SessionView.WaitingFor.QUEUE, null, "");
  public static final Hold CEREMONY = new Hold(SessionView.WaitingFor.CEREMONY, null, "");
}
