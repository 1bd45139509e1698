package dev.rallish.repo.team.storage;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.git.RepositoryUrl;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.StateBranch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports which team a folder uses, and maintains the registry of shared teams. */
public record SharedTeams(TeamPlaces places) {
  /**
   * Where a folder's team is.
   *
   * @param kind null if the folder has no team
   * @param urls the URLs of the shared team that the folder's origin belongs to
   */
  public record Status(
      TeamPlace.@Nullable Kind kind,
      @Nullable String folder,
      @Nullable String origin,
      List<String> urls,
      List<String> warnings) {}

  /** Something that is wrong, and what to do about it. */
  public record Problem(String problem, String fix) {}

  public Status status(Path folder) {
    List<TeamPlace> all = places.all(folder).toList();
    Optional<TeamPlace> used = all.stream().findFirst();
    Optional<RepositoryUrl> origin = MainWorktree.of(folder).flatMap(places::origin);
    // A worktree's checkout of the main worktree's team does not count as a second team.
    Stream<String> hidden =
        all.stream()
            .skip(1)
            .filter(place -> place.kind() != all.getFirst().kind())
            .map(place -> "It hides the team in " + where(place) + ".");
    return new Status(
        used.map(TeamPlace::kind).orElse(null),
        used.map(place -> place.folder().root().toString()).orElse(null),
        origin.map(RepositoryUrl::key).orElse(null),
        origin
            .flatMap(places.registry()::find)
            .map(SharedTeamRegistry.SharedTeam::urls)
            .orElse(List.of()),
        Stream.concat(hidden, places.warnings(folder)).toList());
  }

  static String where(TeamPlace place) {
    return place.kind() == TeamPlace.Kind.ORPHAN
        ? "the branch " + StateBranch.NAME
        : place.folder().root().toString();
  }

  /** Adds a URL to a shared team: the named team, or else the team of the folder's origin. */
  public SharedTeamRegistry.SharedTeam addUrl(Path folder, String typed, @Nullable String name)
      throws IOException {
    // The error does not repeat the input, because it may contain a password.
    RepositoryUrl url =
        RepositoryUrl.parse(typed, folder)
            .filter(
                each ->
                    !each.key().startsWith("/")
                        || Files.isDirectory(Path.of(each.key()))
                        || Files.isDirectory(Path.of(each.key() + ".git")))
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "that is not a repository's URL",
                        "Give one such as https://github.com/acme/web or git@github.com:acme/web.git."));
    SharedTeamRegistry registry = places.registry();
    Optional<SharedTeamRegistry.SharedTeam> team =
        name == null
            ? MainWorktree.of(folder).flatMap(places::origin).flatMap(registry::find)
            : registry.teams().stream().filter(each -> each.name().equals(name)).findFirst();
    if (team.isEmpty()) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          name == null
              ? folder + " has no shared team"
              : "there is no shared team " + Clip.line(name, 80),
          "Give --team one of the names from: rallish team shared list");
    }
    return registry.add(team.get().name(), url);
  }

  /** Checks the shared teams for problems, without changing anything. */
  public List<Problem> doctor(Path folder) throws IOException {
    SharedTeamRegistry registry = places.registry();
    List<SharedTeamRegistry.SharedTeam> teams;
    try {
      teams = registry.teams();
    } catch (Refusal e) {
      return List.of(new Problem(String.valueOf(e.getMessage()), e.hint()));
    }
    var problems = new ArrayList<Problem>();
    var owners = new HashMap<String, String>();
    for (SharedTeamRegistry.SharedTeam team : teams) {
      if (!LocalTeamFolder.containsTeam(team.folder())) {
        problems.add(
            new Problem(
                team.folder() + " has no team.md",
                "Restore it, or in its repository run: rallish team init --shared"));
      }
      for (String url : team.urls()) {
        String first = owners.putIfAbsent(url, team.name());
        if (first != null && !first.equals(team.name())) {
          problems.add(
              new Problem(
                  url + " belongs to both " + first + " and " + team.name(),
                  "Remove it from one of them in " + registry.root().resolve("registry.json")));
        }
      }
    }
    for (String name : new TeamFolder(registry.root()).list("")) {
      if (LocalTeamFolder.containsTeam(registry.root().resolve(name))
          && teams.stream().noneMatch(team -> team.name().equals(name))) {
        problems.add(
            new Problem(
                registry.root().resolve(name) + " is not in the registry",
                "Add \""
                    + name
                    + "\": {\"urls\": []} to the teams in registry.json, then use add-url."));
      }
    }
    for (LocalTeamFolder local : places.localFolders(folder).toList()) {
      if (Files.isDirectory(local.root(), LinkOption.NOFOLLOW_LINKS)
          && !LocalTeamFolder.containsTeam(local.root())
          && !new TeamFolder(local.root()).list(TeamFolder.INBOX).isEmpty()) {
        problems.add(
            new Problem(
                local.root() + " has an inbox, but no team to merge it into",
                "Move its files into the inbox of the team that rallish team shared status names."));
      }
    }
    return problems;
  }
}
