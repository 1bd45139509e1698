package dev.rallish.repo.team.storage;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.RealPaths;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.RepositoryUrl;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.StateBranch;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Finds a folder's team, and creates the place for a new team. */
public record TeamPlaces(TeamUser user) {

  /**
   * Finds the team without writing anything or using the network. If there is no team, git runs
   * only when the home has shared teams.
   */
  public Optional<TeamPlace> find(Path folder) {
    return all(folder).findFirst();
  }

  /** Every team that the folder could use. The first hides the others. */
  Stream<TeamPlace> all(Path folder) {
    Path here = RealPaths.of(folder);
    Path top = top(here);
    Optional<MainWorktree> repository = MainWorktree.of(here);
    return Stream.<Supplier<Stream<TeamPlace>>>of(
            () -> Stream.of(here, top).distinct().flatMap(each -> localIn(each, top, top)),
            () -> repository.flatMap(each -> sharedOf(each, top)).stream(),
            () ->
                repository.map(MainWorktree::top).filter(main -> !main.equals(top)).stream()
                    .flatMap(main -> localIn(main, main, top)),
            () ->
                repository
                    .map(each -> new StateBranch(each, user.gitEnvironment()))
                    .filter(StateBranch::containsTeam)
                    .map(branch -> orphan(branch, top))
                    .stream())
        .flatMap(Supplier::get);
  }

  public TeamPlace require(Path folder) {
    return find(folder)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    folder + " has no team",
                    Stream.concat(warnings(folder), deletedBranch(folder).stream())
                            .map(warning -> warning + " ")
                            .collect(joining())
                        + "Make one with: rallish team init"));
  }

  Stream<String> warnings(Path folder) {
    return localFolders(folder).flatMap(each -> each.warning().stream());
  }

  private Optional<String> deletedBranch(Path folder) {
    return MainWorktree.of(RealPaths.of(folder))
        .flatMap(each -> new StateBranch(each, user.gitEnvironment()).deletedBranchHint());
  }

  /** Returns the orphan team, even if it has not been fetched yet. */
  public OrphanTeam orphanTeam(Path folder) throws IOException {
    Optional<TeamPlace> found = find(folder);
    return new OrphanTeam(found.isPresent() ? found.get() : create(folder, TeamPlace.Kind.ORPHAN));
  }

  /**
   * Creates a place of this kind for the folder's team. It is empty unless a team was there before.
   */
  public TeamPlace create(Path folder, TeamPlace.Kind kind) throws IOException {
    Path here = RealPaths.of(folder);
    return switch (kind) {
      case LOCAL ->
          createLocal(Repository.of(here, user.gitEnvironment()).map(Repository::top).orElse(here));
      case SHARED -> shared(registry().findOrCreate(requireOrigin(here)), top(here));
      case ORPHAN -> orphan(new StateBranch(repository(here), user.gitEnvironment()), top(here));
    };
  }

  private TeamPlace createLocal(Path top) throws IOException {
    Path root = top.resolve(LocalTeamFolder.NAMES.getFirst());
    if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)
        && !Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
      throw Refusal.invalid(
          root + " is a link or a file, but must be the team's folder", "Move it away.");
    }
    return local(Files.createDirectories(root), top);
  }

  public SharedTeamRegistry registry() {
    return new SharedTeamRegistry(user.home());
  }

  Stream<LocalTeamFolder> localFolders(Path folder) {
    Path here = RealPaths.of(folder);
    return Stream.of(here, top(here))
        .distinct()
        .flatMap(each -> LocalTeamFolder.in(each, top(here)));
  }

  private Stream<TeamPlace> localIn(Path folder, Path itsCheckout, Path top) {
    return LocalTeamFolder.in(folder, itsCheckout)
        .flatMap(each -> each.team().stream())
        .distinct()
        .map(root -> local(root, top));
  }

  private Optional<TeamPlace> sharedOf(MainWorktree repository, Path top) {
    return Optional.of(registry())
        .filter(SharedTeamRegistry::exists)
        .flatMap(registry -> origin(repository).flatMap(registry::find))
        .filter(team -> LocalTeamFolder.containsTeam(team.folder()))
        .map(team -> shared(team, top));
  }

  Optional<RepositoryUrl> origin(MainWorktree repository) {
    return new Git(repository.top(), user.gitEnvironment())
        .tryRun("config", "--get-all", "remote.origin.url")
        .flatMap(urls -> urls.lines().findFirst())
        .flatMap(url -> RepositoryUrl.parse(url, repository.top()));
  }

  RepositoryUrl requireOrigin(Path folder) {
    return origin(repository(folder))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "a shared team is found by the URL of origin, and this repository has none",
                    "Add one with: git remote add origin URL"));
  }

  static MainWorktree repository(Path folder) {
    return MainWorktree.of(folder)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    folder + " is not in a git repository",
                    "Run git init, or keep the team in the folder itself."));
  }

  private TeamPlace local(Path root, Path top) {
    Path locks = MainWorktree.of(top).map(main -> main.common().resolve("rallish")).orElse(root);
    return new TeamPlace(
        TeamPlace.Kind.LOCAL, new TeamFolder(root), top, locks.resolve(TeamFiles.LOCK), user);
  }

  private TeamPlace shared(SharedTeamRegistry.SharedTeam team, Path top) {
    return new TeamPlace(
        TeamPlace.Kind.SHARED,
        new TeamFolder(team.folder()),
        top,
        team.folder().resolveSibling("." + team.name() + ".lock"),
        user);
  }

  private TeamPlace orphan(StateBranch branch, Path top) {
    return new TeamPlace(TeamPlace.Kind.ORPHAN, branch.workingCopy(), top, branch.lock(), user);
  }

  static Path top(Path folder) {
    return Stream.iterate(folder, Objects::nonNull, Path::getParent)
        .filter(
            each ->
                Files.isRegularFile(each.resolve(".git"))
                    || Files.exists(each.resolve(".git/HEAD")))
        .findFirst()
        .orElse(folder);
  }
}
