package dev.rallish.cli.command.common;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.daemon.setup.Addon;
import java.util.List;

/** The exit codes. */
public final class ExitCodes {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int USAGE = 2;
  public static final int INCOMPLETE = 3;
  public static final int NOT_NOW = 4;
  public static final int INTERRUPTED = 130;

  private ExitCodes() {}

  public static int of(State state) {
    return switch (state) {
      case COMPLETED -> DONE;
      case FAILED -> FAILED;
      case EXHAUSTED, NEEDS_HUMAN, INTERRUPTED, CANCELED -> INCOMPLETE;
      case RUNNING -> NOT_NOW;
    };
  }

  /** If an add-on was kept because the user edited it, the user has to decide what to do. */
  public static int of(List<Addon> added) {
    return added.stream().anyMatch(addon -> addon.state() == Addon.InstallState.EDITED)
        ? INCOMPLETE
        : DONE;
  }

  public static int of(Refusal.Kind kind) {
    return switch (kind) {
      case INVALID, NOT_FOUND, TOO_LARGE, FORBIDDEN -> USAGE;
      case NOT_NOW, BUSY -> NOT_NOW;
      case BUDGET_SPENT -> INCOMPLETE;
      case UNAUTHORIZED, MISSING_TOOL, NO_ROOM, FAILED -> FAILED;
    };
  }
}
