package dev.rallish.engine.service;

import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.env.Environment;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A repository's team as one new session sees it: who takes which role, and what each is told. */
public interface SessionTeam {
  /** Finds the team for a request. */
  interface Factory {
    SessionTeam open(Request request, Environment environment);
  }

  /**
   * What is asked of the team.
   *
   * @param given context that the agents always get
   * @param earlier the session that this one follows
   */
  record Request(
      @Nullable Path repo,
      String task,
      Teamwork teamwork,
      List<PromptSection> given,
      @Nullable Session earlier) {}

  /**
   * The preset with members assigned to its roles, or the ceremony's own preset. Call this first.
   *
   * @param runtimes the names of the runtimes that the broker can start
   */
  Preset assignMembers(Preset preset, List<String> runtimes);

  /** What the roles are told besides the task. */
  List<PromptSection> context(List<Role> roles);

  /** The folder of the team that will remember the session's decisions. */
  @Nullable String memory();

  List<String> notices();
}
