package dev.rallish.engine.session;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that agents are told besides the task, such as the results that it builds on.
 *
 * @param layer the prompt layer that its cost is counted under
 * @param role the only role that gets it, or null for all
 */
public record PromptSection(String layer, String title, String text, @Nullable String role) {
  public String markdown() {
    return "## " + title + "\n\n" + text;
  }

  /** Whether it comes before the task in the prompt. */
  public boolean comesBeforeTask() {
    return List.of("ground_rules", "persona", "brief").contains(layer);
  }

  public boolean isFor(String roleId) {
    return role == null || role.equals(roleId);
  }
}
