package dev.rallish.contract;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code turn} event: what a live seat is told when it holds the baton.
 *
 * @param remarks what people have said since this role's last turn
 */
public record TurnOffer(
    String session,
    int turn,
    String role,
    String task,
    SessionView.@Nullable Last previous,
    String scratch,
    Remaining remaining,
    List<String> remarks) {

  /** What is left of each budget, or null where there is none. */
  public record Remaining(
      @Nullable Long turns,
      @Nullable Long tokens,
      @Nullable BigDecimal costUsd,
      @Nullable Long seconds) {}
}
