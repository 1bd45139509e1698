package dev.rallish.repo.team.storage;

import dev.rallish.platform.home.Home;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The home and environment of the user whose teams are searched. */
public record TeamUser(Home home, Map<String, String> environment) {
  /**
   * Inside a git hook, these variables point git at the hook's repository, whichever folder it runs
   * in.
   */
  private static final Pattern REPOSITORY_VARIABLE =
      Pattern.compile(
          "GIT_(\\w*_FILE|\\w*DIR\\w*|WORK_TREE|NAMESPACE|PREFIX|QUARANTINE_PATH|\\w+_PATHSPECS)");

  /**
   * Returns the environment for git. It keeps the variables for the user's credentials, and drops
   * those that select a repository.
   */
  public Map<String, String> gitEnvironment() {
    var kept = new HashMap<>(environment);
    kept.keySet().removeIf(REPOSITORY_VARIABLE.asMatchPredicate());
    return kept;
  }
}
