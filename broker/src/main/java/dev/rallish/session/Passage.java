package dev.rallish.session;

import org.jspecify.annotations.Nullable;

/**
 * Something that agents are told besides the task, such as the results that it builds on.
 *
 * @param layer under which its cost is booked
 * @param role the only one that is told, or null for all
 */
public record Passage(String layer, String title, String text, @Nullable String role) {
  public boolean isFor(String roleId) {
    return role == null || role.equals(roleId);
  }
}
