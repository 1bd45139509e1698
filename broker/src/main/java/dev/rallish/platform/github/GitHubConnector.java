package dev.rallish.platform.github;

import dev.rallish.adapters.process.Launcher;
import java.util.Map;

/**
 * How a repository on GitHub is reached. The daemon uses {@code gh}; tests use a GitHub in memory.
 */
public interface GitHubConnector {
  GitHub connect(Launcher launcher, Map<String, String> environment, Slug slug);
}
