package dev.rallish.daemon.setup;

import dev.rallish.contract.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * The result of one of the doctor's checks.
 *
 * @param fix null only if the check passed
 */
public record DoctorFinding(String name, Level status, String detail, @Nullable String fix) {
  /**
   * A warning limits what rallish can do. A problem means that something already set up will fail.
   */
  public enum Level {
    OK,
    WARNING,
    PROBLEM
  }

  public static DoctorFinding ok(String name, String detail) {
    return new DoctorFinding(name, Level.OK, detail, null);
  }

  public static DoctorFinding warning(String name, String detail, String fix) {
    return new DoctorFinding(name, Level.WARNING, detail, fix);
  }

  public static DoctorFinding problem(String name, String detail, String fix) {
    return new DoctorFinding(name, Level.PROBLEM, detail, fix);
  }

  public static DoctorFinding problem(String name, Refusal refusal) {
    return problem(name, String.valueOf(refusal.getMessage()), refusal.hint());
  }
}
