package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * How a repository's team takes part in a session. Without this, the agents are told what the team
 * knows, and the members that the preset names take their roles.
 *
 * @param member the member who does the work, instead of the member that routing would pick
 * @param ceremony a ceremony to hold, whose participants replace the preset's roles
 * @param after a session whose outcome is given to the agents
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Teamwork(
    Use use, @Nullable String member, @Nullable String ceremony, @Nullable String after) {
  public static final Teamwork USUAL = of(Use.MEMORY);

  public Teamwork {
    use = requireNonNullElse(use, Use.MEMORY);
  }

  public static Teamwork of(Use use) {
    return new Teamwork(use, null, null, null);
  }

  /** How much of the team is used. */
  public enum Use {
    NONE,
    MEMORY,
    /** Members are picked for the roles that name none. */
    ROUTE,
    /** Like {@code ROUTE}, but nothing from the session is saved in the team's memory. */
    TRIAL
  }
}
