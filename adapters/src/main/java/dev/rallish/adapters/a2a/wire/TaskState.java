package dev.rallish.adapters.a2a.wire;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The state of a task. The order matches the numeric values in A2A 1.0. */
public enum TaskState {
  UNSPECIFIED,
  SUBMITTED,
  WORKING,
  COMPLETED,
  FAILED,
  CANCELED,
  INPUT_REQUIRED,
  REJECTED,
  AUTH_REQUIRED;

  /** Whether the state will change without further input. */
  public boolean active() {
    return this == SUBMITTED || this == WORKING || this == UNSPECIFIED;
  }

  public boolean terminal() {
    return !active() && this != INPUT_REQUIRED && this != AUTH_REQUIRED;
  }

  /** The name as A2A 0.3 writes it. */
  public String word() {
    return this == UNSPECIFIED ? "unknown" : name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Reads any dialect's spelling. */
  public static Optional<TaskState> of(String text) {
    String name =
        text.toUpperCase(Locale.ROOT)
            .replace('-', '_')
            .replace("TASK_STATE_", "")
            .replace("CANCELLED", "CANCELED")
            .replace("UNKNOWN", "UNSPECIFIED");
    List<TaskState> all = List.of(values());
    return all.stream()
        .filter(
            state -> state.name().equals(name) || name.equals(Integer.toString(all.indexOf(state))))
        .findFirst();
  }
}
