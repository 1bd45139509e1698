package dev.rallish.contract;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A registered repository.
 *
 * @param running how many of its sessions are running
 * @param waiting how many wait for a person
 * @param monthCostUsd null unless the whole cost is known
 */
public record ProjectView(
    String name,
    String path,
    @Nullable String origin,
    boolean active,
    Standing state,
    int running,
    int waiting,
    long monthTokens,
    @Nullable BigDecimal monthCostUsd,
    BigDecimal monthKnownCostUsd) {
  /** A project's state. The first constant that applies is used. */
  public enum Standing {
    MISSING,
    NEEDS_HUMAN,
    RUNNING,
    WATCHING,
    IDLE
  }
}
