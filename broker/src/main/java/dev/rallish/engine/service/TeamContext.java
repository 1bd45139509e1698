package dev.rallish.engine.service;

import dev.rallish.engine.session.PromptSection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The team's context and memory for a session's roles.
 *
 * @param context what the roles are told in addition to the task
 * @param team the folder of the team that remembers their decisions
 */
record TeamContext(List<PromptSection> context, @Nullable String team) {
  static final TeamContext NONE = new TeamContext(List.of(), null);
}
