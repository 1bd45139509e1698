package dev.rallish.team.place;

import dev.rallish.contract.Refusal;
import dev.rallish.git.MainWorktree;
import dev.rallish.git.Repository;
import dev.rallish.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds a folder's team, and makes room for a new one. */
public record TeamPlaces(TeamUser user) {
  private static final List<String> NAMES = List.of(".squad", ".ai-team");

  public Optional<TeamPlace> find(Path folder) {
    Path top = top(folder);
    return Stream.of(folder, top)
        .flatMap(each -> NAMES.stream().map(each::resolve))
        .filter(each -> Files.isDirectory(each, LinkOption.NOFOLLOW_LINKS))
        .findFirst()
        .map(root -> local(root, top));
  }

  public TeamPlace require(Path folder) {
    return find(folder)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    folder + " has no team",
                    "Make one with: rallish team init"));
  }

  /** An empty place of this kind for the folder's team. */
  public TeamPlace create(Path folder, TeamPlace.Kind kind) throws IOException {
    Path top = top(folder);
    return local(Files.createDirectories(top.resolve(NAMES.getFirst())), top);
  }

  private TeamPlace local(Path root, Path top) {
    Path locks = MainWorktree.of(top).map(main -> main.common().resolve("rallish")).orElse(root);
    return new TeamPlace(
        TeamPlace.Kind.LOCAL, new TeamFolder(root), top, locks.resolve("team.lock"), user);
  }

  private Path top(Path folder) {
    return Repository.of(folder, user.environment()).map(Repository::top).orElse(folder);
  }
}
