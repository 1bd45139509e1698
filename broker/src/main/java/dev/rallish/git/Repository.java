package dev.rallish.git;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * A folder in a git work tree.
 *
 * @param git runs at the work tree's top
 * @param prefix the folder's path from there: empty, or ending in a slash
 * @param index the user's own, which is only ever copied
 */
public record Repository(Git git, Path top, String prefix, Path index) {

  /**
   * The repository that holds the folder's content, unless there is none or it ignores the folder.
   */
  public static Optional<Repository> of(Path folder, Map<String, String> environment) {
    var git = new Git(folder, environment);
    return git.ask("rev-parse", "--show-toplevel", "--git-path", "index")
        .map(output -> output.lines().toList())
        .filter(lines -> lines.size() == 2)
        .map(
            lines -> {
              Path top = Path.of(lines.getFirst());
              String prefix = top.equals(folder) ? "" : top.relativize(folder) + "/";
              // Without the ceiling, a deleted .git would have git go on to a repository further
              // up.
              return new Repository(
                  git.in(top).with("GIT_CEILING_DIRECTORIES", String.valueOf(top.getParent())),
                  top,
                  prefix,
                  folder.resolve(lines.getLast()));
            })
        .filter(
            repository ->
                repository.prefix.isEmpty() || git.ask("check-ignore", "-q", ".").isEmpty());
  }

  public Path folder() {
    return top.resolve(prefix);
  }

  public boolean hasUncommittedWork() {
    return !git.run("status", "--porcelain").isEmpty();
  }
}
