package dev.rallish.repo.team.files;

import java.nio.file.Files;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The folder with one member's own files.
 *
 * @param path relative to the team folder
 */
public record MemberFolder(TeamFolder teamFolder, String path) {
  public static final String AGENTS = "agents";
  public static final String ALUMNI = AGENTS + "/_alumni";

  /**
   * Returns the existing folder with this name in any spelling, or else the folder to create for
   * it.
   */
  public static MemberFolder of(TeamFolder folder, String name) {
    return in(folder, AGENTS, name);
  }

  public static MemberFolder in(TeamFolder folder, String parent, String name) {
    String own =
        folder.list(parent).stream()
            .filter(each -> !each.startsWith("_") && Names.slug(each).equals(Names.slug(name)))
            .findFirst()
            .orElse(Names.slug(name));
    return new MemberFolder(folder, parent + "/" + own);
  }

  public boolean exists() {
    return Files.isDirectory(teamFolder.path(path));
  }

  public String charter() {
    return preferredFile("charter.md", "SOUL.md");
  }

  public String history() {
    return preferredFile("history.md", "MEMORY.md");
  }

  private String preferredFile(String usual, String other) {
    return path
        + "/"
        + (!teamFolder.has(path + "/" + usual) && teamFolder.has(path + "/" + other)
            ? other
            : usual);
  }

  /** Returns the subfolder's files that have this ending, keyed by name without the ending. */
  public SortedMap<String, String> files(String subfolder, String ending) {
    var files = new TreeMap<String, String>();
    teamFolder.list(path + "/" + subfolder).stream()
        .filter(name -> name.endsWith(ending))
        .forEach(
            name ->
                files.put(
                    name.substring(0, name.length() - ending.length()),
                    path + "/" + subfolder + "/" + name));
    return files;
  }
}
