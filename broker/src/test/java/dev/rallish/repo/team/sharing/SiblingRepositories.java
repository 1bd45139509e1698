package dev.rallish.repo.team.sharing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.platform.git.Git;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Repositories with teams, side by side in one folder, and one user who has no git settings. */
final class SiblingRepositories {
  final Path root;
  final Map<String, String> environment = new HashMap<>();

  SiblingRepositories(Path folder) throws IOException {
    root = folder.toRealPath();
    environment.putAll(Map.of("PATH", "/usr/bin:/bin", "HOME", root.toString()));
  }

  Git git(String folder) {
    return new Git(root.resolve(folder), Map.of("HOME", root.toString())).asRallish();
  }

  /** Writes pairs of path and text into a repository that has a team, and commits them. */
  TeamPlace repo(String name, String... files) throws IOException {
    write(name + "/.squad/team.md", "# Team\n");
    for (int i = 0; i < files.length; i += 2) {
      write(name + "/" + files[i], files[i + 1]);
    }
    git(name).run("init", "-q", "-b", "main");
    commit(name);
    return place(name);
  }

  void commit(String name) {
    git(name).run("add", "-A");
    git(name).run("commit", "-q", "--allow-empty", "-m", "Change");
  }

  TeamPlace place(String name) {
    return new TeamPlaces(new TeamUser(new Home(root.resolve("home")), environment))
        .require(root.resolve(name));
  }

  Path write(String path, String text) throws IOException {
    Files.createDirectories(root.resolve(path).getParent());
    return Files.writeString(root.resolve(path), text);
  }

  void script(String path, String text) throws IOException {
    assertThat(write(path, "#!/bin/sh\n" + text + "\n").toFile().setExecutable(true)).isTrue();
  }

  void link(String path, String target) throws IOException {
    Files.createDirectories(root.resolve(path).getParent());
    Files.createSymbolicLink(root.resolve(path), root.resolve(target));
  }

  void move(String from, String to) throws IOException {
    Files.move(root.resolve(from), root.resolve(to));
  }

  /** JSON that is written with single quotes. */
  static String json(String text) {
    return text.replace('\'', '"');
  }
}
