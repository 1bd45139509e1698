package dev.rallish.jobs.checkout;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.workspace.Fingerprints;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds work in a worktree's submodules and nested repositories. No commit in the worktree contains
 * it, so the worktree is its only copy.
 *
 * @param artifacts fingerprints of the files that test runs created, which are not work
 */
record NestedRepositories(Git git, Path folder, Map<String, String> artifacts) {

  /**
   * The folders that contain such work.
   *
   * @param base the commit that the worktree started from. What that names in a submodule is not
   *     new work
   * @param untracked the worktree's untracked paths, without those that the set-up created
   */
  List<String> withWork(String base, Set<String> untracked) {
    // Git lists a nested repository as one path that ends in a slash.
    Stream<String> nested =
        untracked.stream()
            .filter(path -> path.endsWith("/"))
            .map(path -> path.substring(0, path.length() - 1))
            .filter(
                path ->
                    hasWork(
                        path, "", "ls-files", "-z", "--cached", "--others", "--exclude-standard"));
    Stream<String> submodules =
        git.fields("ls-files", "-z", "--stage").stream()
            .filter(entry -> entry.startsWith(Checkpoints.GITLINK))
            .map(entry -> entry.substring(entry.indexOf('\t') + 1))
            .filter(path -> submoduleHasWork(path, base));
    return Stream.concat(nested, submodules).distinct().sorted().toList();
  }

  private boolean submoduleHasWork(String path, String base) {
    Path top = folder.resolve(path);
    if (!Files.exists(top.resolve(".git"))) {
      // It is not checked out, and git ignores whatever is written there.
      return requireNonNullElse(top.toFile().list(), new String[0]).length > 0;
    }
    var unpublished =
        new ArrayList<>(
            List.of(
                "rev-list",
                "-n1",
                "--ignore-missing",
                "--exclude=refs/tags/*",
                "--all",
                "--not",
                "--remotes"));
    git.tryRun("rev-parse", "--verify", "-q", base + ":" + path).ifPresent(unpublished::add);
    return !git.in(top).tryRun(unpublished.toArray(String[]::new)).equals(Optional.of(""))
        || hasWork(
            path,
            "XY ",
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "-uall",
            "--ignore-submodules=none");
  }

  /**
   * Whether this git command lists a file that no test created. Each of its entries starts with as
   * many characters as {@code prefix} has.
   */
  private boolean hasWork(String path, String prefix, String... listing) {
    try {
      return git.in(folder.resolve(path)).fields(listing).stream()
          .anyMatch(
              entry ->
                  !Fingerprints.isArtifact(
                      artifacts, folder, path + "/" + entry.substring(prefix.length())));
    } catch (Refusal e) {
      // If git cannot tell, there may be work.
      return true;
    }
  }
}
