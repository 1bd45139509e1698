package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Defines which files belong to a team when it is copied. */
public final class TeamFiles {
  public static final int MAX_FILES = 20_000;
  public static final int MAX_BYTES = 64 << 20;
  public static final String LOCK = "team.lock";

  /** Copies of upstreams and peers, and the internal files of git, rallish and editors. */
  private static final Pattern EXCLUDED =
      Pattern.compile(
          "(?is)(_upstream_repos|\\.mesh/remotes)(/.*)?|team\\.lock"
              + "|(.*/)?(\\.git|\\.rallish-draft-[^/]*|\\.#[^/]*|\\.[^/]*\\.sw[op])(/.*)?");

  private static final Pattern NAME = Pattern.compile("(?!\\.\\.?$)[^\\p{Cc}\\p{Cs}\\\\]+");
  private static final int MAX_NAME_BYTES = 255;
  private static final int MAX_PATH_CHARS = 600;

  private TeamFiles() {}

  /**
   * Whether a team can have a file with this path. No allowed path leads out of the team folder.
   */
  public static boolean allows(String path) {
    return path.length() <= MAX_PATH_CHARS
        && !EXCLUDED.matcher(path).matches()
        && Arrays.stream(path.split("/", -1))
            .allMatch(
                name ->
                    NAME.matcher(name).matches() && name.getBytes(UTF_8).length <= MAX_NAME_BYTES);
  }

  /**
   * Returns the sorted paths of the team's files. Refuses a folder that could not be copied
   * completely.
   */
  public static List<String> in(Path root) throws IOException {
    var paths = new ArrayList<String>();
    var unvisited = new ArrayDeque<Path>(Files.isDirectory(root) ? List.of(root) : List.of());
    long bytes = 0;
    while (!unvisited.isEmpty()) {
      try (var children = Files.newDirectoryStream(unvisited.pop())) {
        for (Path child : children) {
          String path = root.relativize(child).toString();
          if (EXCLUDED.matcher(path).matches()) {
            continue;
          }
          if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
            unvisited.push(child);
          } else if (Files.isRegularFile(child, LinkOption.NOFOLLOW_LINKS) && allows(path)) {
            paths.add(path);
            bytes += Files.size(child);
            requireWithinLimits(root.toString(), paths.size(), bytes);
          } else {
            throw Refusal.invalid(
                Clip.line(child.toString(), 300) + " is not a regular file with a valid name",
                "Rename it, or replace the link with the real file.");
          }
        }
      }
    }
    return paths.stream().sorted().toList();
  }

  public static void requireWithinLimits(String what, int files, long bytes) {
    if (files > MAX_FILES || bytes > MAX_BYTES) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          what
              + " contains more than "
              + Words.count(MAX_FILES, "file")
              + " or "
              + (MAX_BYTES >> 20)
              + " MB",
          "Remove what the team does not need, such as old logs.");
    }
  }

  /** Deletes the file and any folders that become empty, including the team folder. */
  public static void delete(TeamFolder folder, String path) throws IOException {
    Path file = folder.path(path);
    Files.deleteIfExists(file);
    Path parent = file.getParent();
    while (parent != null && parent.startsWith(folder.root()) && parent.toFile().delete()) {
      parent = parent.getParent();
    }
  }
}
