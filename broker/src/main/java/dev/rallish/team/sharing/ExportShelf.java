package dev.rallish.team.sharing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Refusal;
import dev.rallish.team.files.Names;
import dev.rallish.text.Hashes;
import dev.rallish.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A team's files as an export carries them, by their paths from the team's folder. Squad's keys
 * hold decisions, routing and skills. Ours add the skills' folders and all other files.
 */
final class ExportShelf implements Shelf {
  private static final int MAX_BYTES = 32 << 20;
  private static final Pattern SKILL_NAME = Pattern.compile("(?m)^name:(.+)$");
  private static final String FORM =
      "Make one with rallish team export FILE, or with squad export.";

  private final SortedMap<String, byte[]> files = new TreeMap<>();

  private ExportShelf() {}

  static ExportShelf of(Path file) {
    if (!Files.isRegularFile(file)) {
      throw Refusal.invalid(file + " is not there, or is no file", "Check the source.");
    }
    return of(TextFile.read(file, MAX_BYTES), file.toString());
  }

  static ExportShelf of(String text, String file) {
    JsonNode export = JsonText.object(text, file, FORM);
    if (!export.path("version").asText().matches("1(\\.0)?")
        || Stream.of("skills", "agents", "team_md").noneMatch(export::hasNonNull)) {
      throw Refusal.invalid(file + " is not a team's export of version 1.0", FORM);
    }
    var shelf = new ExportShelf();
    try {
      shelf.take(export);
    } catch (IllegalArgumentException e) {
      throw Refusal.invalid(file + " holds a file or a skill that is not text", FORM);
    }
    return shelf;
  }

  private void take(JsonNode export) {
    for (String key : List.of("decisions", "routing")) {
      put(key + ".md", export.path(export.hasNonNull(key + "_md") ? key + "_md" : key));
    }
    JsonNode skills = export.path("skills");
    JsonNode folders = export.path("skill_folders");
    if (export.hasNonNull("skills") && !skills.isArray()) {
      throw new IllegalArgumentException();
    }
    for (int i = 0; i < skills.size(); i++) {
      String folder = folders.size() == skills.size() ? folders.path(i).asText() : "";
      String name = folder.isEmpty() ? nameOf(skills.path(i).asText()) : folder;
      put(skill(files.containsKey(skill(name)) ? name + "-" + i : name), skills.path(i));
    }
    export.path("files").forEachEntry(this::put);
    export
        .path("files_base64")
        .forEachEntry((path, coded) -> files.put(path, Base64.getDecoder().decode(coded.asText())));
  }

  private static String skill(String name) {
    return "skills/" + name + "/SKILL.md";
  }

  private void put(String path, JsonNode text) {
    if (text.isTextual()) {
      files.put(path, text.asText().getBytes(UTF_8));
    } else if (!text.isMissingNode() && !text.isNull()) {
      throw new IllegalArgumentException();
    }
  }

  /** Squad keeps no folder names. A skill that names itself nowhere must override no other. */
  private static String nameOf(String skill) {
    Matcher name = SKILL_NAME.matcher(skill);
    return name.find()
        ? Names.slug(name.group(1))
        : "skill-" + Hashes.sha256(skill.getBytes(UTF_8)).substring(0, 8);
  }

  @Override
  public Optional<String> read(String path, int maxBytes) {
    return Optional.ofNullable(files.get(path)).map(bytes -> Shelf.text(bytes, path, maxBytes));
  }

  @Override
  public List<String> list(String folder) {
    return files.keySet().stream()
        .filter(path -> path.startsWith(folder + "/"))
        .map(path -> path.substring(folder.length() + 1).replaceFirst("(?s)/.*", ""))
        .distinct()
        .sorted()
        .toList();
  }
}
