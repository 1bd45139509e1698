package dev.rallish.engine.session;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a session passes the baton, and when it ends.
 *
 * @param stallTurns how many turns without a change stop the session, or 0 for no limit
 * @param maxRework how many rejections stop the session
 * @param summarizeWith who compacts the scratchpad, or null for no model
 * @param lockout whether the authors of rejected work are kept from revising it
 * @param opener a role that takes the first turn, and is skipped in later rounds
 */
public record Rules(
    Routing routing,
    List<ExitCondition> exitWhen,
    @Nullable String testCommand,
    BigDecimal testTimeoutMinutes,
    int stallTurns,
    int maxRework,
    int scratchMaxKb,
    @Nullable Engine summarizeWith,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean lockout,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String opener) {

  public static final int DEFAULT_STALL_ROUNDS = 3;
  public static final int DEFAULT_MAX_REWORK = 3;
  public static final int DEFAULT_SCRATCH_KB = 64;
  public static final BigDecimal DEFAULT_TEST_TIMEOUT_MINUTES = BigDecimal.TEN;

  /** The rules of a rally: no goals, and the holder may name who is next. */
  public static final Rules RALLY =
      new Rules(
          Routing.HANDOFF_THEN_ROUND_ROBIN,
          List.of(),
          null,
          DEFAULT_TEST_TIMEOUT_MINUTES,
          0,
          DEFAULT_MAX_REWORK,
          DEFAULT_SCRATCH_KB,
          null,
          false,
          null);

  /** Each role has one turn, in order, and then the session ends. */
  public static final Rules ONE_ROUND =
      new Rules(
          Routing.ROUND_ROBIN,
          List.of(ExitCondition.TURNS_EXHAUSTED),
          null,
          DEFAULT_TEST_TIMEOUT_MINUTES,
          0,
          DEFAULT_MAX_REWORK,
          DEFAULT_SCRATCH_KB,
          null,
          false,
          null);

  public boolean hasGoals() {
    return exitWhen.stream().anyMatch(ExitCondition::goal);
  }

  public int scratchMaxBytes() {
    return scratchMaxKb * 1024;
  }

  public Rules testedBy(@Nullable String command) {
    return new Rules(
        routing,
        exitWhen,
        command,
        testTimeoutMinutes,
        stallTurns,
        maxRework,
        scratchMaxKb,
        summarizeWith,
        lockout,
        opener);
  }
}
