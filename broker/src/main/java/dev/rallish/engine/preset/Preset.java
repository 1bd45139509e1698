package dev.rallish.engine.preset;

import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A preset as it was written: {@code auto} is not yet resolved, and the budget has no defaults. */
public record Preset(
    String name, @Nullable String description, List<Role> roles, Rules rules, Budget budget) {

  /**
   * The commands that the preset runs and the access that it adds, one per line. If there are any,
   * a repository's preset needs the user's trust.
   */
  public List<String> grants() {
    var grants = new ArrayList<String>();
    if (rules.testCommand() != null) {
      grants.add("runs the tests with: " + rules.testCommand());
    }
    for (Role role : roles) {
      grant(grants, role, "runs", role.command());
      grant(grants, role, "passes the arguments", role.args());
      grant(grants, role, "reads the variables", role.env());
      grant(grants, role, "opens the folders", role.reach().folders());
      grant(
          grants, role, "sends the task to", role.url() == null ? List.of() : List.of(role.url()));
      grant(
          grants,
          role,
          "may also use",
          Stream.concat(
                  role.reach().tools().allow().stream(),
                  role.reach().tools().requireApproval().stream())
              .toList());
      if (role.reach().network()) {
        grants.add(role.id() + " opens the network");
      }
      if (role.reach().permissions() == Role.Permissions.FULL) {
        grants.add(role.id() + " has full permissions");
      }
    }
    return grants;
  }

  private static void grant(List<String> grants, Role role, String verb, List<String> what) {
    if (!what.isEmpty()) {
      grants.add(role.id() + " " + verb + ": " + String.join(" ", what));
    }
  }

  public boolean namesMembers() {
    return roles.stream().anyMatch(role -> role.post() != null);
  }

  public Preset with(List<Role> others) {
    return new Preset(name, description, others, rules, budget);
  }
}
