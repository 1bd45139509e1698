package dev.rallish.contract;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code turn} event: what a live seat is told when it holds the baton.
 *
 * @param remarks what people have said since this role's last turn
 * @param since the other roles' turns since then, oldest first
 * @param instructions the role's own instructions, from the preset
 * @param mayApprove whether an approval is wanted, and would count
 */
public record TurnOffer(
    String session,
    int turn,
    String role,
    String task,
    SessionView.@Nullable Last previous,
    String scratch,
    Remaining remaining,
    List<String> remarks,
    List<Spoken> since,
    @Nullable String instructions,
    @Nullable String folder,
    SessionView.@Nullable Tests tests,
    @Nullable String testFailure,
    boolean mayApprove) {

  /** What is left of each budget, or null where there is none. */
  public record Remaining(
      @Nullable Long turns,
      @Nullable Long tokens,
      @Nullable BigDecimal costUsd,
      @Nullable Long seconds) {}

  /** A finished turn. */
  public record Spoken(
      int turn,
      String role,
      String summary,
      Report.Status status,
      Report.@Nullable Verdict verdict) {}
}
