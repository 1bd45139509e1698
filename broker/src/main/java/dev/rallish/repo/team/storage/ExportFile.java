package dev.rallish.repo.team.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Hashes;
import dev.rallish.repo.team.files.Markdown;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A team as one JSON file, in Squad's format 1.0. Files that this format has no key for are stored
 * under extra keys, which Squad ignores.
 */
public final class ExportFile {
  private static final String VERSION = "1.0";
  private static final Pattern AGENT =
      Pattern.compile(
          "agents/((?![^/]*\\.\\.)[a-zA-Z0-9][\\w.-]*)/(charter|history|SOUL|MEMORY)\\.md");
  private static final Pattern SKILL = Pattern.compile("skills/([^/]+)/SKILL\\.md");
  private static final Pattern CASTING =
      Pattern.compile("casting/(registry|policy|history)\\.json");
  private static final List<String> TOP = List.of("team", "decisions", "routing");

  /** One string may be as large as a whole team, which exceeds Jackson's default limit. */
  private static final ObjectReader READER =
      Json.MAPPER
          .reader()
          .with(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(TeamFiles.MAX_BYTES).build())
                  .build())
          .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

  private final String name;
  private final SortedMap<String, byte[]> files = new TreeMap<>();

  private ExportFile(String name) {
    this.name = name;
  }

  static String write(SortedMap<String, byte[]> files, Instant now) {
    ObjectNode json =
        Json.MAPPER
            .createObjectNode()
            .put("version", VERSION)
            .put("exported_at", now.truncatedTo(ChronoUnit.SECONDS).toString());
    json.putObject("casting");
    json.putObject("agents");
    json.putArray("skills");
    files.forEach(
        (path, bytes) -> {
          String text = new String(bytes, UTF_8);
          if (!Arrays.equals(text.getBytes(UTF_8), bytes)) {
            json.withObjectProperty("files_base64")
                .put(path, Base64.getEncoder().encodeToString(bytes));
          } else if (!putForSquad(json, path, text, files.keySet())) {
            json.withObjectProperty("files").put(path, text);
          }
        });
    return json.toPrettyString() + "\n";
  }

  /**
   * Stores the file under Squad's key, and returns whether it can be restored from there byte for
   * byte.
   */
  private static boolean putForSquad(ObjectNode json, String path, String text, Set<String> all) {
    Matcher agent = AGENT.matcher(path);
    Matcher skill = SKILL.matcher(path);
    Matcher casting = CASTING.matcher(path);
    if (TOP.stream().anyMatch(top -> path.equals(top + ".md"))) {
      json.put(path.replace('.', '_'), text);
      return true;
    }
    if (skill.matches() && skill.group(1).equals(skill.group(1).strip())) {
      json.withArrayProperty("skills").add(text);
      json.withArrayProperty("skill_folders").add(skill.group(1));
      return true;
    }
    if (agent.matches()) {
      String key = agent.group(2).replace("SOUL", "charter").replace("MEMORY", "history");
      boolean alias = !key.equals(agent.group(2));
      if (alias && all.contains("agents/" + agent.group(1) + "/" + key + ".md")) {
        return false;
      }
      ObjectNode member =
          json.withObjectProperty("agents").withObjectProperty(agent.group(1)).put(key, text);
      if (alias) {
        member.put(key + "_file", agent.group(2) + ".md");
      }
      return true;
    }
    if (casting.matches()) {
      try {
        json.withObjectProperty("casting")
            .set(casting.group(1), Json.MAPPER.readValue(text, JsonNode.class));
      } catch (JsonProcessingException | NumberFormatException e) {
        // The file is still exported under "files".
      }
    }
    return false;
  }

  /** Returns the team's files by path, or throws a refusal that starts with the export's name. */
  static SortedMap<String, byte[]> read(String name, String text) {
    ExportFile export = parse(name, text);
    if (!export.files.containsKey(TeamFolder.TEAM)) {
      throw export.invalid("it has neither \"team_md\" nor \"agents\"");
    }
    return export.files;
  }

  /** Like {@link #read}, but also accepts an export with no members. */
  public static SortedMap<String, byte[]> filesOf(String name, String text) {
    return parse(name, text).files;
  }

  private static ExportFile parse(String name, String text) {
    var export = new ExportFile(name);
    try {
      export.load(READER.readTree(text));
    } catch (JsonProcessingException e) {
      throw export.invalid(
          "it is not JSON, or has a duplicate key"
              + (e.getLocation() == null ? "" : ": see line " + e.getLocation().getLineNr()));
    } catch (IllegalArgumentException e) {
      throw export.invalid("a number or a value in files_base64 cannot be read");
    }
    return export;
  }

  private void load(JsonNode json) {
    if (!json.isObject()) {
      throw invalid(json.isMissingNode() ? "it is empty" : "it is not a JSON object");
    }
    if (!json.path("version").asText().matches("1(\\.0)?")) {
      throw invalid("its \"version\" is not \"" + VERSION + "\"");
    }
    if (Stream.of("team_md", "team", "agents", "skills").noneMatch(json::hasNonNull)) {
      throw invalid("it has neither \"team_md\" nor \"agents\"");
    }
    TOP.forEach(top -> load(top + ".md", json, json.hasNonNull(top + "_md") ? top + "_md" : top));
    object(json, "casting")
        .forEach(
            each ->
                put(
                    "casting/" + each.getKey() + ".json",
                    (each.getValue().toPrettyString() + "\n").getBytes(UTF_8)));
    for (Map.Entry<String, JsonNode> agent : object(json, "agents")) {
      if (!agent.getValue().isObject()) {
        throw invalid("the agent \"" + Clip.line(agent.getKey(), 60) + "\" is not an object");
      }
      for (String key : List.of("charter", "history")) {
        load(
            "agents/"
                + agent.getKey()
                + "/"
                + agent.getValue().path(key + "_file").asText(key + ".md"),
            agent.getValue(),
            key);
      }
    }
    loadSkills(json.path("skills"), json.path("skill_folders"));
    object(json, "files").forEach(each -> load(each.getKey(), json.path("files"), each.getKey()));
    for (Map.Entry<String, JsonNode> each : object(json, "files_base64")) {
      if (!each.getValue().isTextual()) {
        throw invalid("a value in files_base64 is not a string");
      }
      put(each.getKey(), Base64.getDecoder().decode(each.getValue().asText()));
    }
    if (!files.containsKey(TeamFolder.TEAM) && !json.path("agents").isEmpty()) {
      // Squad's first exports had the members, and no roster.
      String rows =
          object(json, "agents").stream()
              .map(Map.Entry::getKey)
              .filter(agent -> !agent.startsWith("_"))
              .map(agent -> "| " + Markdown.escapeCell(agent) + " | Member |\n")
              .collect(joining());
      put(TeamFolder.TEAM, ("## Members\n\n| Name | Role |\n|---|---|\n" + rows).getBytes(UTF_8));
    }
    for (String path : files.keySet()) {
      if (!files.subMap(path + "/", path + (char) ('/' + 1)).isEmpty()) {
        throw invalid("\"" + Clip.line(path, 100) + "\" is both a file and a folder");
      }
    }
  }

  private void loadSkills(JsonNode skills, JsonNode folders) {
    if (!skills.isMissingNode()
        && !skills.isNull()
        && !(skills.isArray() && skills.valueStream().allMatch(JsonNode::isTextual))) {
      throw invalid("\"skills\" is not a list of strings");
    }
    for (int i = 0; i < skills.size(); i++) {
      String text = skills.path(i).asText();
      String given = folders.size() == skills.size() ? folders.path(i).asText("").strip() : "";
      String folder = given.isEmpty() ? nameOf(text) : given;
      while (files.containsKey("skills/" + folder + "/SKILL.md")) {
        folder += "-" + i;
      }
      put("skills/" + folder + "/SKILL.md", text.getBytes(UTF_8));
    }
  }

  /** Squad does not export folder names. A skill without a name must not override another skill. */
  private static String nameOf(String skill) {
    return skill
        .lines()
        .filter(line -> line.startsWith("name:"))
        .findFirst()
        .map(line -> Names.slug(line.substring("name:".length())))
        .orElseGet(() -> "skill-" + Hashes.sha256(skill.getBytes(UTF_8)).substring(0, 8));
  }

  private Set<Map.Entry<String, JsonNode>> object(JsonNode json, String key) {
    if (json.hasNonNull(key) && !json.path(key).isObject()) {
      throw invalid("\"" + key + "\" is not an object");
    }
    return json.path(key).properties();
  }

  private void load(String path, JsonNode parent, String key) {
    if (parent.hasNonNull(key)) {
      if (!parent.path(key).isTextual()) {
        throw invalid("the value for " + Clip.line(path, 100) + " is not a string");
      }
      put(path, parent.path(key).asText().getBytes(UTF_8));
    }
  }

  private void put(String path, byte[] bytes) {
    if (!TeamFiles.allows(path)) {
      throw invalid("\"" + Clip.line(path, 100) + "\" is not a path inside a team's folder");
    }
    files.put(path, bytes);
    TeamFiles.requireWithinLimits(name, files.size(), bytes.length);
  }

  private Refusal invalid(String why) {
    return Refusal.invalid(
        name + " is not a team's export: " + why,
        "Make one with rallish team export FILE, or with squad export.");
  }
}
