package dev.rallish.platform.git;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * The main checkout of a repository with worktrees. It is found by reading git's files, because
 * running git would take longer than the rest of a request.
 *
 * @param top the checkout's top folder, or the git folder of a bare repository
 * @param common the git folder
 */
public record MainWorktree(Path top, Path common) {
  private static final String POINTER = "gitdir: ";

  /** Empty outside a repository. */
  public static Optional<MainWorktree> of(Path folder) {
    for (Path top = folder; top != null; top = top.getParent()) {
      Path git = top.resolve(".git");
      if (Files.exists(git.resolve("HEAD"))) {
        return Optional.of(new MainWorktree(top, real(git)));
      }
      if (Files.isRegularFile(git)) {
        return Optional.of(fromGitFile(top, git));
      }
    }
    return Optional.empty();
  }

  private static MainWorktree fromGitFile(Path top, Path pointer) {
    String line = TextFile.read(pointer, 16 << 10).strip();
    Path own =
        real(top.resolve(line.startsWith(POINTER) ? line.substring(POINTER.length()) : line));
    Optional<String> shared = PrivateFiles.read(own.resolve("commondir"));
    if (shared.isEmpty()) {
      return new MainWorktree(top, own);
    }
    Path common = real(own.resolve(shared.get()));
    if (common.endsWith(".git")) {
      return new MainWorktree(requireNonNull(common.getParent()), common);
    }
    // A submodule's git folder is outside its checkout, and its config names the checkout.
    return new MainWorktree(
        new Git(common, Map.of())
            .tryRun("config", "--file", "config", "core.worktree")
            .map(path -> real(common.resolve(path)))
            .orElse(common),
        common);
  }

  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      throw Refusal.invalid(
          "git's folder " + Clip.line(path.toString(), 200) + " is gone",
          "If the repository has moved, run: git worktree repair");
    }
  }
}
