package dev.rallish.cli.command.common;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Teamwork;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how the repository's team takes part. */
public final class TeamFlags {
  @Option(names = "--team", description = "Pick the team's members for the roles, by its routing.")
  boolean route;

  @Option(
      names = "--member",
      paramLabel = "NAME",
      description = "Like --team, but this member does the work.")
  @Nullable String member;

  @Option(
      names = "--no-team",
      description = "Do not give the agents the team's memory, and do not save their decisions.")
  boolean none;

  private boolean routes() {
    return route || member != null;
  }

  public @Nullable Teamwork teamwork() {
    if (none && routes()) {
      throw Refusal.invalid(
          "--no-team cannot be used with --team or --member", "Give one or the other.");
    }
    return none
        ? Teamwork.of(Teamwork.Use.NONE)
        : routes() ? new Teamwork(Teamwork.Use.ROUTE, member, null, null) : null;
  }
}
