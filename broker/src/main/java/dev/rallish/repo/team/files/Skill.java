package dev.rallish.repo.team.files;

import java.nio.file.Files;
import java.util.List;

/** A skill: instructions for one kind of work, with the front matter that says when it applies. */
public record Skill(String name, String text) {
  /** Reads the skills in a team's {@code skills/NAME/SKILL.md} files. */
  public static List<Skill> in(TeamFolder folder) {
    return folder.list("skills").stream()
        .filter(name -> Files.isDirectory(folder.path("skills/" + name)))
        .flatMap(
            name ->
                folder
                    .read("skills/" + name + "/SKILL.md")
                    .map(text -> new Skill(name, text))
                    .stream())
        .toList();
  }
}
