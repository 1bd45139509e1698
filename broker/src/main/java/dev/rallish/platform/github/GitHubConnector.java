package dev.rallish.platform.github;

import dev.rallish.adapters.process.Launcher;
import java.util.Map;

/**
 * Connects to a repository on GitHub. The daemon uses {@code gh}; tests use an in-memory GitHub.
 */
public interface GitHubConnector {
  GitHub connect(Launcher launcher, Map<String, String> environment, RepositorySlug slug);
}
