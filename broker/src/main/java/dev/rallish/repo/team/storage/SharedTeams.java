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

/** Says which team a folder uses, and looks after the registry. */
public record SharedTeams(TeamPlaces places) {
  /**
   * Where a folder's team is.
   *
   * @param kind none if it has no team
   * @param urls those of the shared team that its origin belongs to
   */
  public record Status(
      TeamPlace.@Nullable Kind kind,
      @Nullable String folder,
      @Nullable String origin,
      List<String> urls,
      List<String> warnings) {}

  /** Something that is wrong, and what to do about it. */
  public record Trouble(String problem, String fix) {}

  public Status status(Path folder) {
    List<TeamPlace> all = places.all(folder).toList();
    Optional<TeamPlace> used = all.stream().findFirst();
    Optional<RepositoryUrl> origin = MainWorktree.of(folder).flatMap(places::origin);
    // A worktree has its own checkout of the main worktree's team, which is no second team.
    Stream<String> hidden =
        all.stream()
            .skip(1)
            .filter(place -> place.kind() != all.getFirst().kind())
            .map(place -> "It hides the team in " + where(place) + ".");
    return new Status(
        used.map(TeamPlace::kind).orElse(null),
        used.map(place -> place.folder().root().toString()).orElse(null),
        origin.map(RepositoryUrl::key).orElse(null),
        origin.flatMap(places.registry()::find).map(Registry.Team::urls).orElse(List.of()),
        Stream.concat(hidden, places.caveats(folder)).toList());
  }

  static String where(TeamPlace place) {
    return place.kind() == TeamPlace.Kind.ORPHAN
        ? "the branch " + StateBranch.NAME
        : place.folder().root().toString();
  }

  /** Lets one more URL find a shared team: the named one, or else that of the folder's origin. */
  public Registry.Team addUrl(Path folder, String typed, @Nullable String name) throws IOException {
    // What was typed is not repeated, since it may hold a password.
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
    Registry registry = places.registry();
    Optional<Registry.Team> team =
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

  /** It changes nothing. */
  public List<Trouble> doctor(Path folder) throws IOException {
    Registry registry = places.registry();
    List<Registry.Team> teams;
    try {
      teams = registry.teams();
    } catch (Refusal e) {
      return List.of(new Trouble(String.valueOf(e.getMessage()), e.hint()));
    }
    var troubles = new ArrayList<Trouble>();
    var owners = new HashMap<String, String>();
    for (Registry.Team team : teams) {
      if (!LocalFolder.holdsTeam(team.folder())) {
        troubles.add(
            new Trouble(
                team.folder() + " has no team.md",
                "Restore it, or in its repository run: rallish team init --shared"));
      }
      for (String url : team.urls()) {
        String first = owners.putIfAbsent(url, team.name());
        if (first != null && !first.equals(team.name())) {
          troubles.add(
              new Trouble(
                  url + " belongs to both " + first + " and " + team.name(),
                  "Take it out of one of them in " + registry.root().resolve("registry.json")));
        }
      }
    }
    for (String name : new TeamFolder(registry.root()).list("")) {
      if (LocalFolder.holdsTeam(registry.root().resolve(name))
          && teams.stream().noneMatch(team -> team.name().equals(name))) {
        troubles.add(
            new Trouble(
                registry.root().resolve(name) + " is not in the registry",
                "Add \""
                    + name
                    + "\": {\"urls\": []} to the teams in registry.json, then use add-url."));
      }
    }
    for (LocalFolder local : places.localFolders(folder).toList()) {
      if (Files.isDirectory(local.root(), LinkOption.NOFOLLOW_LINKS)
          && !LocalFolder.holdsTeam(local.root())
          && !new TeamFolder(local.root()).list(TeamFolder.INBOX).isEmpty()) {
        troubles.add(
            new Trouble(
                local.root() + " has an inbox, and no team that would merge it",
                "Move its files into the inbox of the team that rallish team shared status names."));
      }
    }
    return troubles;
  }
}
