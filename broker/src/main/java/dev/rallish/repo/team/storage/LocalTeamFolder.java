package dev.rallish.repo.team.storage;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A folder such as {@code .squad}. It may come from an untrusted clone, so neither a link nor its
 * config.json may lead out of the checkout.
 */
record LocalTeamFolder(Path root, Path checkout) {
  static final List<String> NAMES = List.of(".squad", ".ai-team");

  static Stream<LocalTeamFolder> in(Path folder, Path checkout) {
    return NAMES.stream().map(name -> new LocalTeamFolder(folder.resolve(name), checkout));
  }

  static boolean containsTeam(Path folder) {
    return Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)
        && Files.exists(folder.resolve(TeamFolder.TEAM), LinkOption.NOFOLLOW_LINKS);
  }

  /** Returns the team folder that teamRoot names, or else this folder if it contains a team. */
  Optional<Path> team() {
    Stream<Path> named =
        teamRoot().stream()
            .flatMap(
                folder -> Stream.concat(NAMES.stream().map(folder::resolve), Stream.of(folder)));
    // The checkout itself is never the team folder. Otherwise moving the team would move the
    // project.
    return Stream.concat(
            named.filter(folder -> !folder.equals(checkout) && !folder.equals(root.getParent())),
            Stream.of(root))
        .filter(LocalTeamFolder::containsTeam)
        .findFirst();
  }

  private Optional<Path> teamRoot() {
    try {
      String named = setting("teamRoot");
      return named.isEmpty()
          ? Optional.empty()
          : Optional.of(root.resolveSibling(named).toRealPath())
              .filter(
                  folder ->
                      folder.startsWith(checkout) && !folder.startsWith(checkout.resolve(".git")));
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Returns a warning about a link or setting that rallish does not follow. */
  Optional<String> warning() {
    if (Files.isSymbolicLink(root)) {
      return Optional.of(root + " is a link, which is not followed.");
    }
    Path config = root.resolve(TeamFolder.CONFIG);
    if (!setting("teamRoot").isEmpty() && teamRoot().isEmpty()) {
      return Optional.of(
          "The teamRoot in " + config + " is not a folder in this checkout, so it is ignored.");
    }
    String backend = setting("stateBackend");
    if (Set.of("orphan", "two-layer", "git-notes").contains(backend)) {
      return Optional.of(
          config
              + " says that Squad keeps decisions and histories in git, but rallish reads only the folder. To merge the two: rallish team migrate --to orphan");
    }
    return backend.equals("external") || setting("stateLocation").equals("external")
        ? Optional.of(
            config
                + " says that Squad keeps the team's state outside the repository, where rallish does not read it.")
        : Optional.empty();
  }

  private String setting(String key) {
    try {
      return Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)
          ? Json.MAPPER
              .readTree(new TeamFolder(root).read(TeamFolder.CONFIG).orElse("{}"))
              .path(key)
              .asText("")
          : "";
    } catch (Refusal | JsonProcessingException | NumberFormatException e) {
      // TeamConfig reports invalid settings when it reads them.
      return "";
    }
  }
}
