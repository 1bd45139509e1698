package dev.rallish.platform.git;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A folder in a git work tree.
 *
 * @param git runs at the work tree's top
 * @param prefix the folder's path from the top: empty, or ending in a slash
 * @param index the user's index, which is only copied and never changed
 * @param common the git folder that all worktrees share
 */
public record Repository(Git git, Path top, String prefix, Path index, Path common) {
  private static final String BRANCHES = "refs/heads/";
  private static final String SYMBOLIC = "ref: ";
  private static final int MAX_REF_BYTES = 4096;

  /**
   * The repository that contains the folder. Empty if there is none, or if it ignores the folder.
   */
  public static Optional<Repository> of(Path folder, Map<String, String> environment) {
    var git = new Git(folder, environment);
    return git.tryRun("rev-parse", "--show-toplevel", "--git-path", "index", "--git-common-dir")
        .map(output -> output.lines().toList())
        .filter(lines -> lines.size() == 3)
        .map(
            lines -> {
              Path top = Path.of(lines.getFirst());
              String prefix = top.equals(folder) ? "" : top.relativize(folder) + "/";
              // If .git is deleted, the ceiling stops git from using a repository in a parent
              // folder.
              return new Repository(
                  git.in(top).with("GIT_CEILING_DIRECTORIES", String.valueOf(top.getParent())),
                  top,
                  prefix,
                  folder.resolve(lines.get(1)),
                  folder.resolve(lines.get(2)));
            })
        .filter(
            repository ->
                repository.prefix.isEmpty() || git.tryRun("check-ignore", "-q", ".").isEmpty());
  }

  public Path folder() {
    return top.resolve(prefix);
  }

  /**
   * Selects the paths that are inside the folder, and makes them relative to the folder instead of
   * the top.
   */
  List<String> relativeToFolder(List<String> paths) {
    return paths.stream()
        .filter(path -> path.startsWith(prefix))
        .map(path -> path.substring(prefix.length()))
        .toList();
  }

  /** Describes the branch and commit that are checked out. Usually this only reads two files. */
  String head() {
    String head = readRef(requireNonNull(index.getParent()), "HEAD");
    if (head.startsWith(SYMBOLIC + BRANCHES)) {
      String branch = head.substring(SYMBOLIC.length());
      String commit = readRef(common, branch);
      if (commit.matches("[0-9a-f]{40,64}")) {
        return describe(branch, commit);
      }
    }
    List<String> names =
        git.tryRun("rev-parse", "HEAD", "--symbolic-full-name", "HEAD", "--")
            .orElse("")
            .lines()
            .toList();
    return names.size() < 2 ? "no commit" : describe(names.get(1), names.getFirst());
  }

  private static String describe(String branch, String commit) {
    return branch.replaceFirst("^" + BRANCHES, "") + " at " + commit.substring(0, 10);
  }

  private static String readRef(Path folder, String name) {
    try {
      Path file = folder.resolve(name);
      return Files.isRegularFile(file) ? TextFile.read(file, MAX_REF_BYTES).strip() : "";
    } catch (Refusal | InvalidPathException e) {
      return "";
    }
  }

  /** The files that may contain an object. While they all exist, git has not collected it. */
  List<String> objectFiles(String id) {
    Path objects = common.resolve("objects");
    Path loose = objects.resolve(id.substring(0, 2)).resolve(id.substring(2));
    return Files.exists(loose)
        ? List.of(id)
        : Arrays.stream(requireNonNullElse(objects.resolve("pack").toFile().list(), new String[0]))
            .sorted()
            .toList();
  }

  /** Changes to the board do not count as work. */
  public boolean hasUncommittedWork() {
    return !git.run(
            "status", "--porcelain", "--", ".", ":!.rallish/tasks.*", ":!.rallish/.gitattributes")
        .isEmpty();
  }
}
