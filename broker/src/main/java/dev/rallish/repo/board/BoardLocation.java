package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Where a board is stored.
 *
 * @param root the folder that contains {@code .rallish}
 * @param locks the folder for lock files. It is inside git's folder, where neither a checkout nor
 *     git clean can remove a held lock
 */
public record BoardLocation(Path root, Path locks) {
  private static final String FOLDER = ".rallish";
  private static final String NAME = "tasks.jsonl";

  /**
   * The board is in the main worktree. Outside git, it is the nearest board in this folder or a
   * parent, or else a new board in this folder.
   */
  public static BoardLocation of(Path folder) {
    return MainWorktree.of(folder)
        .map(main -> new BoardLocation(main.top(), main.common().resolve("rallish")))
        .orElseGet(
            () -> {
              Path root =
                  Stream.iterate(folder, Objects::nonNull, Path::getParent)
                      .filter(each -> Files.exists(each.resolve(FOLDER).resolve(NAME)))
                      .findFirst()
                      .orElse(folder);
              return new BoardLocation(root, root.resolve(FOLDER));
            });
  }

  public Path file() {
    return root.resolve(FOLDER).resolve(NAME);
  }

  /** The folder in which this home stores its data about the board. */
  public Path folderIn(Home home) {
    return home.boards().resolve(Hashes.sha256(root.toString().getBytes(UTF_8)).substring(0, 16));
  }

  /** A cloned repository can contain a link to any of the user's files. */
  void refuseLinks() {
    Path folder = root.resolve(FOLDER);
    for (Path path : List.of(folder, file(), folder.resolve(NAME + ".torn"))) {
      if (Files.isSymbolicLink(path)) {
        throw new Refusal(
            Refusal.Kind.FORBIDDEN,
            path + " is a link, so the board could be outside the repository",
            "Replace the link with the real file or folder.");
      }
    }
  }

  /** Creates the folder, and tells git to merge two boards by keeping the lines of both. */
  void initialize() throws IOException {
    Path attributes = Files.createDirectories(root.resolve(FOLDER)).resolve(".gitattributes");
    String rule = NAME + " merge=union text eol=lf\n";
    if (Files.notExists(attributes, LinkOption.NOFOLLOW_LINKS)) {
      Files.writeString(attributes, rule);
    } else if (Files.isRegularFile(attributes, LinkOption.NOFOLLOW_LINKS)
        && !PrivateFiles.read(attributes).orElse("").contains(NAME)) {
      Files.writeString(attributes, "\n" + rule, StandardOpenOption.APPEND);
    }
  }
}
