package dev.rallish.jobs.core;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes a job's options as flags, each after a space, for the command that resumes the job.
 * Without the flags, that command would run with no caps.
 */
public final class CommandFlags {
  private CommandFlags() {}

  public static String of(Budget budget) {
    return flag("--max-turns", budget.maxTurns())
        + flag("--max-tokens", budget.maxTokens())
        + flag("--max-cost-usd", budget.maxCostUsd())
        + flag("--deadline-minutes", budget.deadlineMinutes())
        + flag("--turn-timeout-minutes", budget.turnTimeoutMinutes());
  }

  public static String of(StartRequest.Local local) {
    var flags = new StringBuilder(flag("--test", local.test()));
    for (StartRequest.RoleOverride role :
        requireNonNullElse(local.roles(), List.<StartRequest.RoleOverride>of())) {
      flags.append(
          flag(
              "--role",
              role.id() + "=" + role.runtime() + (role.model() == null ? "" : ":" + role.model())));
    }
    requireNonNullElse(local.env(), List.<String>of())
        .forEach(name -> flags.append(flag("--env", name)));
    Teamwork team = requireNonNullElse(local.team(), Teamwork.USUAL);
    return flags
        + switch (team.use()) {
          case NONE -> " --no-team";
          case MEMORY -> "";
          case ROUTE, TRIAL -> team.member() == null ? " --team" : flag("--member", team.member());
        };
  }

  /** Nothing if the value is null. */
  public static String flag(String name, @Nullable Object value) {
    return value == null
        ? ""
        : " "
            + name
            + " "
            + Words.quoted(
                value instanceof BigDecimal number ? number.toPlainString() : value.toString());
  }
}
