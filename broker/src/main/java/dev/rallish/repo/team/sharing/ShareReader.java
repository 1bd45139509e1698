package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.Skill;
import dev.rallish.repo.team.files.TeamFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Reads the inherited files from a project. An unreadable file is skipped, and the others are still
 * read.
 */
final class ShareReader {
  private static final int MAX_SKILL_BYTES = 128 << 10;

  private final Shelf shelf;
  private final Set<String> omissions = new LinkedHashSet<>();
  private final Map<String, Skill> skills = new TreeMap<>();

  private ShareReader(Shelf shelf) {
    this.shelf = shelf;
  }

  static Share read(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw Refusal.invalid(folder + " does not exist or is not a folder", "Check the source.");
    }
    return read(new FolderShelf(folder), folder.toString());
  }

  static Share read(Shelf shelf, String source) {
    return new ShareReader(shelf).share(teamIn(shelf, source));
  }

  static Share read(ExportShelf export) {
    return new ShareReader(export).share("");
  }

  /** Returns the path prefix of the team's files. */
  private static String teamIn(Shelf shelf, String source) {
    return Share.TEAM_FOLDERS.stream()
        .filter(folder -> !shelf.list(folder).isEmpty())
        .map(folder -> folder + "/")
        .findFirst()
        // A shared team's folder, or an orphan branch, is the team itself.
        .or(() -> shelf.read(TeamFolder.TEAM, TeamFolder.MAX_FILE_BYTES).map(_ -> ""))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    Spelling.shown(source) + " has no team",
                    "An upstream needs a .squad or .ai-team folder with files in it. For a shared team, name the team's own folder. For a team on a branch, name the branch with --ref."));
  }

  private Share share(String team) {
    skillsIn(".copilot/skills");
    skillsIn(team + "skills");
    return new Share(
        List.copyOf(skills.values()),
        text(team + TeamFolder.DECISIONS, TeamFolder.MAX_FILE_BYTES),
        text(team + TeamFolder.WISDOM, TeamFolder.MAX_FILE_BYTES),
        text(team + TeamFolder.ROUTING, TeamFolder.MAX_FILE_BYTES),
        text(team + UpstreamFile.NAME, JsonText.MAX_BYTES),
        List.copyOf(omissions));
  }

  /** Early teams kept a skill as NAME.md, and later ones as NAME/SKILL.md. */
  private void skillsIn(String folder) {
    List<String> entries =
        spared(() -> shelf.list(folder), List.<String>of()).stream()
            .filter(entry -> !entry.startsWith(".") && !entry.equals("README.md"))
            .toList();
    if (entries.size() > Share.MAX_SKILLS) {
      omissions.add("only its first " + Share.MAX_SKILLS + " skills are read.");
    }
    for (String entry : entries.subList(0, Math.min(entries.size(), Share.MAX_SKILLS))) {
      boolean flat = entry.endsWith(".md");
      String name = entry.replaceFirst("\\.md$", "");
      String text = text(folder + "/" + entry + (flat ? "" : "/SKILL.md"), MAX_SKILL_BYTES);
      if (!text.isBlank()) {
        skills.putIfAbsent(name, new Skill(name, text));
      }
    }
  }

  private String text(String path, int maxBytes) {
    return spared(() -> shelf.read(path, maxBytes).orElse(""), "");
  }

  private <T> T spared(Supplier<T> reading, T otherwise) {
    try {
      return reading.get();
    } catch (Refusal e) {
      omissions.add(Spelling.shown(String.valueOf(e.getMessage())) + ", so it is left out.");
      return otherwise;
    }
  }
}
