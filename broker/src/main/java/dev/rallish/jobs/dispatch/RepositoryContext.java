package dev.rallish.jobs.dispatch;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.runner.RunnerServices;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.git.Remote;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubConnector;
import dev.rallish.platform.github.RepositorySlug;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.storage.TeamUser;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Optional;

/** One repository, with the environment and the tools that are used to access it. */
public record RepositoryContext(
    Path root,
    Environment environment,
    Remote origin,
    RunnerServices tools,
    GitHubConnector connector) {
  /** The main checkout of the repository that contains the folder. */
  public static Path rootOf(Path folder) {
    return MainWorktree.of(folder)
        .map(MainWorktree::top)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    folder + " is not in a git repository",
                    "Go to one, or register one with: rallish project add"));
  }

  static RepositoryContext at(
      Path root,
      Environment environment,
      Home home,
      RunnerServices tools,
      GitHubConnector connector) {
    var variables = new HashMap<>(new TeamUser(home, environment.all()).gitEnvironment());
    variables.putAll(tools.workspaces().forGit("dispatch", environment));
    return new RepositoryContext(
        root, environment, new Remote(root, variables).withAuthor(), tools, connector);
  }

  public Optional<RepositorySlug> slug() {
    return RepositorySlug.of(origin.url(), root, environment.all());
  }

  public GitHub github() {
    RepositorySlug slug =
        slug()
            .orElseThrow(
                () ->
                    origin.url().isEmpty()
                        ? Refusal.invalid(
                            root + " has no remote named origin",
                            "Add one with: git remote add origin URL")
                        : Refusal.invalid(
                            "the origin of " + root + " is not on GitHub",
                            "If it mirrors a repository there, set GH_REPO to its OWNER/NAME."));
    return connector.connect(tools.launcher(), environment.all(), slug);
  }

  DispatchCheckout checkout(String name) {
    return new DispatchCheckout(root, origin, name, tools.workspaces().exclusions());
  }
}
