package dev.rallish.repo.team.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.RealPaths;
import dev.rallish.platform.git.RepositoryUrl;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Hashes;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The shared teams in the rallish home, and the repository URLs that use each team. */
public record SharedTeamRegistry(Home home) {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._-]{0,79}");

  /** A shared team. Its folder may still be empty. */
  public record SharedTeam(
      String name,
      @JsonSerialize(using = ToStringSerializer.class) Path folder,
      List<String> urls) {}

  Path root() {
    return RealPaths.of(home.root()).resolve("teams");
  }

  private Path file() {
    return root().resolve("registry.json");
  }

  boolean exists() {
    return Files.exists(file());
  }

  public List<SharedTeam> teams() {
    return teamsIn(read());
  }

  private List<SharedTeam> teamsIn(ObjectNode registry) {
    return registry.path("teams").properties().stream()
        .map(
            each ->
                new SharedTeam(
                    each.getKey(),
                    root().resolve(each.getKey()),
                    each.getValue().path("urls").valueStream().map(this::key).toList()))
        .toList();
  }

  /** Converts a URL that a user added by hand to a key. A key is returned unchanged. */
  private String key(JsonNode written) {
    String url = written.asText().strip();
    return RepositoryUrl.isKey(url)
        ? url
        : RepositoryUrl.parse(url, root()).map(RepositoryUrl::key).orElse(url);
  }

  Optional<SharedTeam> find(RepositoryUrl url) {
    return teams().stream().filter(team -> team.urls().contains(url.key())).findFirst();
  }

  /** Returns the URL's team, and creates it if there is none. */
  SharedTeam findOrCreate(RepositoryUrl url) throws IOException {
    String name =
        Names.slug(url.key().substring(url.key().lastIndexOf('/') + 1))
            + "-"
            + Hashes.sha256(url.key().getBytes(UTF_8)).substring(0, 8);
    edit(
        registry -> {
          if (find(url).isEmpty()) {
            urls(registry, name).add(url.key());
          }
        });
    SharedTeam team = find(url).orElseThrow();
    Files.createDirectories(team.folder());
    return team;
  }

  SharedTeam add(String name, RepositoryUrl url) throws IOException {
    edit(
        registry -> {
          Optional<SharedTeam> other =
              find(url)
                  .filter(
                      team ->
                          !team.name().equals(name) && LocalTeamFolder.containsTeam(team.folder()));
          if (other.isPresent()) {
            throw Refusal.invalid(
                url.key() + " already belongs to the shared team " + other.get().name(),
                "A URL can have only one team. To change it, remove the URL from " + file());
          }
          drop(registry, url);
          urls(registry, name).add(url.key());
        });
    return find(url).orElseThrow();
  }

  /** Removes the URL. The team and its other URLs are kept. */
  void remove(RepositoryUrl url) throws IOException {
    edit(registry -> drop(registry, url));
  }

  private void drop(ObjectNode registry, RepositoryUrl url) {
    teamsIn(registry)
        .forEach(team -> urls(registry, team.name()).removeIf(each -> key(each).equals(url.key())));
  }

  private static ArrayNode urls(ObjectNode registry, String name) {
    return registry.withObjectProperty("teams").withObjectProperty(name).withArrayProperty("urls");
  }

  /** Creates a folder for a backup of files that are about to be replaced. */
  Path backup() throws IOException {
    home.secure();
    String time = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString().replace(':', '-');
    return Files.createTempDirectory(
        Files.createDirectories(root().resolve(".backups")), time + "-");
  }

  private void edit(Consumer<ObjectNode> change) throws IOException {
    home.secure();
    try (var _ = TeamLocks.acquire(root().resolve(".registry.lock"))) {
      ObjectNode registry = read();
      change.accept(registry);
      new TeamFolder(root())
          .write("registry.json", (registry.toPrettyString() + "\n").getBytes(UTF_8));
    }
  }

  private ObjectNode read() {
    if (!exists()) {
      return Json.MAPPER.createObjectNode();
    }
    String text = TextFile.read(file(), MAX_BYTES);
    String why =
        text.isBlank()
            ? "it is empty"
            : "each team needs a plain folder name and a list of \"urls\"";
    try {
      // Duplicate keys are refused, because the next edit would drop one of them.
      if (Json.MAPPER.reader().with(StreamReadFeature.STRICT_DUPLICATE_DETECTION).readTree(text)
              instanceof ObjectNode registry
          && registry.path("teams").isObject()
          && registry.path("teams").properties().stream()
              .allMatch(
                  each ->
                      NAME.matcher(each.getKey()).matches()
                          && each.getValue().path("urls").isArray())) {
        return registry;
      }
    } catch (JsonProcessingException e) {
      why =
          "it is not JSON, or has a duplicate key"
              + (e.getLocation() == null ? "" : ": see line " + e.getLocation().getLineNr());
    } catch (NumberFormatException e) {
      why = "a number in it cannot be read";
    }
    throw Refusal.invalid(
        file() + " is not a registry of teams: " + why,
        "Fix the file. The format is {\"teams\": {\"FOLDER\": {\"urls\": [\"github.com/acme/web\"]}}}.");
  }
}
