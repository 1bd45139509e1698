package dev.rallish.contract;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A registered repository.
 *
 * @param running how many of its sessions run
 * @param waiting how many wait for a person
 * @param monthCostUsd null unless all of it is known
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
  /** The first of these that holds. */
  public enum Standing {
    MISSING,
    NEEDS_HUMAN,
    RUNNING,
    WATCHING,
    IDLE
  }
}
