package dev.rallish.team.sharing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Refusal;
import dev.rallish.team.files.Skill;
import dev.rallish.text.Clip;
import dev.rallish.text.Hashes;
import dev.rallish.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * All that is taken from one upstream.
 *
 * @param upstreams the text of its own upstream.json
 * @param omissions a sentence for each file that was left out
 */
record Share(
    List<Skill> skills,
    String decisions,
    String wisdom,
    String routing,
    String upstreams,
    List<String> omissions) {
  static final List<String> TEAM_FOLDERS = List.of(".squad", ".ai-team");
  static final int MAX_SKILLS = 200;
  static final Share NOTHING = new Share(List.of(), "", "", "", "", List.of());
  private static final int MAX_EXPORT_BYTES = 32 << 20;
  private static final Pattern SKILL_NAME = Pattern.compile("(?m)^name:(.+)$");
  private static final String EXPORT_FORM = "Make one with: rallish team export FILE";

  static Share ofExport(Path file) {
    if (!file.toString().endsWith(".json") || !Files.isRegularFile(file)) {
      throw Refusal.invalid(file + " is not there, or is no .json file", "Check the source.");
    }
    return ofExport(TextFile.read(file, MAX_EXPORT_BYTES), file.toString());
  }

  static Share ofExport(String text, String file) {
    JsonNode export = JsonText.object(text, file, EXPORT_FORM);
    if (!export.has("version") || !export.path("skills").isArray()) {
      throw Refusal.invalid(file + " is not a team's export", EXPORT_FORM);
    }
    var skills = new ArrayList<Skill>();
    export
        .path("skills")
        .valueStream()
        .filter(JsonNode::isTextual)
        .limit(MAX_SKILLS)
        .map(skill -> lineFeeds(skill.asText()))
        .forEachOrdered(skill -> skills.add(new Skill(nameOf(skill, skills.size() + 1), skill)));
    return new Share(
        List.copyOf(skills),
        text(export, "decisions"),
        text(export, "wisdom"),
        text(export, "routing"),
        "",
        export.path("skills").size() > MAX_SKILLS ? List.of(tooManySkills()) : List.of());
  }

  static String tooManySkills() {
    return "only its first " + MAX_SKILLS + " skills are read.";
  }

  /** An export keeps no folder names, so a skill is known by its front matter. */
  private static String nameOf(String skill, int number) {
    Matcher name = SKILL_NAME.matcher(skill);
    return name.find()
        ? Clip.line(name.group(1).replaceAll("[\"']", ""), 100)
        : "skill-" + number + "-" + Hashes.sha256(skill.getBytes(UTF_8)).substring(0, 8);
  }

  private static String text(JsonNode export, String key) {
    return lineFeeds(export.path(key + "_md").asText(export.path(key).asText("")));
  }

  private static String lineFeeds(String text) {
    return text.replace("\r\n", "\n");
  }
}
