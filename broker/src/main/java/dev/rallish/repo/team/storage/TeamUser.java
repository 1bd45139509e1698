package dev.rallish.repo.team.storage;

import dev.rallish.platform.home.Home;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Whose teams are looked for. */
public record TeamUser(Home home, Map<String, String> environment) {
  /** Inside a git hook, these lead to the hook's repository, whichever folder git is run in. */
  private static final Pattern OF_A_REPOSITORY =
      Pattern.compile(
          "GIT_(\\w*_FILE|\\w*DIR\\w*|WORK_TREE|NAMESPACE|PREFIX|QUARANTINE_PATH|\\w+_PATHSPECS)");

  /**
   * What git is run with: all that finds the user's credentials, and nothing that picks a
   * repository.
   */
  public Map<String, String> gitEnvironment() {
    var kept = new HashMap<>(environment);
    kept.keySet().removeIf(OF_A_REPOSITORY.asMatchPredicate());
    return kept;
  }
}
