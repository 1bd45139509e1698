package dev.rallish.repo.team.files;

import java.nio.file.Files;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The folder with one member's own files.
 *
 * @param path relative to the team folder
 */
public record Quarters(TeamFolder folder, String path) {
  public static final String AGENTS = "agents";
  public static final String ALUMNI = AGENTS + "/_alumni";

  /**
   * Returns the existing folder with this name in any spelling, or else the folder to create for
   * it.
   */
  public static Quarters of(TeamFolder folder, String name) {
    return in(folder, AGENTS, name);
  }

  public static Quarters in(TeamFolder folder, String parent, String name) {
    String own =
        folder.list(parent).stream()
            .filter(each -> !each.startsWith("_") && Names.slug(each).equals(Names.slug(name)))
            .findFirst()
            .orElse(Names.slug(name));
    return new Quarters(folder, parent + "/" + own);
  }

  public boolean exist() {
    return Files.isDirectory(folder.path(path));
  }

  public String charter() {
    return either("charter.md", "SOUL.md");
  }

  public String history() {
    return either("history.md", "MEMORY.md");
  }

  private String either(String usual, String other) {
    return path
        + "/"
        + (!folder.has(path + "/" + usual) && folder.has(path + "/" + other) ? other : usual);
  }

  /** Returns the subfolder's files that have this ending, keyed by name without the ending. */
  public SortedMap<String, String> files(String subfolder, String ending) {
    var files = new TreeMap<String, String>();
    folder.list(path + "/" + subfolder).stream()
        .filter(name -> name.endsWith(ending))
        .forEach(
            name ->
                files.put(
                    name.substring(0, name.length() - ending.length()),
                    path + "/" + subfolder + "/" + name));
    return files;
  }
}
