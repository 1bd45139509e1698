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
final class InheritedContentReader {
  private static final int MAX_SKILL_BYTES = 128 << 10;

  private final FileSource fileSource;
  private final Set<String> omissions = new LinkedHashSet<>();
  private final Map<String, Skill> skills = new TreeMap<>();

  private InheritedContentReader(FileSource fileSource) {
    this.fileSource = fileSource;
  }

  static InheritedContent read(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw Refusal.invalid(folder + " does not exist or is not a folder", "Check the source.");
    }
    return read(new FolderFileSource(folder), folder.toString());
  }

  static InheritedContent read(FileSource fileSource, String source) {
    return new InheritedContentReader(fileSource).readContent(teamPrefix(fileSource, source));
  }

  static InheritedContent read(ExportFileSource export) {
    return new InheritedContentReader(export).readContent("");
  }

  /** Returns the path prefix of the team's files. */
  private static String teamPrefix(FileSource fileSource, String source) {
    return InheritedContent.TEAM_FOLDERS.stream()
        .filter(folder -> !fileSource.list(folder).isEmpty())
        .map(folder -> folder + "/")
        .findFirst()
        // A shared team's folder, or an orphan branch, is the team itself.
        .or(() -> fileSource.read(TeamFolder.TEAM, TeamFolder.MAX_FILE_BYTES).map(_ -> ""))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    SourceSyntax.forDisplay(source) + " has no team",
                    "An upstream needs a .squad or .ai-team folder with files in it. For a shared team, name the team's own folder. For a team on a branch, name the branch with --ref."));
  }

  private InheritedContent readContent(String team) {
    skillsIn(".copilot/skills");
    skillsIn(team + "skills");
    return new InheritedContent(
        List.copyOf(skills.values()),
        text(team + TeamFolder.DECISIONS, TeamFolder.MAX_FILE_BYTES),
        text(team + TeamFolder.WISDOM, TeamFolder.MAX_FILE_BYTES),
        text(team + TeamFolder.ROUTING, TeamFolder.MAX_FILE_BYTES),
        text(team + UpstreamFile.NAME, LenientJson.MAX_BYTES),
        List.copyOf(omissions));
  }

  /** Early teams kept a skill as NAME.md, and later ones as NAME/SKILL.md. */
  private void skillsIn(String folder) {
    List<String> entries =
        readOrSkip(() -> fileSource.list(folder), List.<String>of()).stream()
            .filter(entry -> !entry.startsWith(".") && !entry.equals("README.md"))
            .toList();
    if (entries.size() > InheritedContent.MAX_SKILLS) {
      omissions.add("only its first " + InheritedContent.MAX_SKILLS + " skills are read.");
    }
    for (String entry : entries.subList(0, Math.min(entries.size(), InheritedContent.MAX_SKILLS))) {
      boolean flat = entry.endsWith(".md");
      String name = entry.replaceFirst("\\.md$", "");
      String text = text(folder + "/" + entry + (flat ? "" : "/SKILL.md"), MAX_SKILL_BYTES);
      if (!text.isBlank()) {
        skills.putIfAbsent(name, new Skill(name, text));
      }
    }
  }

  private String text(String path, int maxBytes) {
    return readOrSkip(() -> fileSource.read(path, maxBytes).orElse(""), "");
  }

  private <T> T readOrSkip(Supplier<T> reading, T otherwise) {
    try {
      return reading.get();
    } catch (Refusal e) {
      omissions.add(
          SourceSyntax.forDisplay(String.valueOf(e.getMessage())) + ", so it is left out.");
      return otherwise;
    }
  }
}
