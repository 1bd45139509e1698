package dev.rallish.repo.team.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Report;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A real checkout, and the team that its user finds from it. */
record TeamClone(Path top, TeamPlaces places) {
  static final Instant NOW = Instant.parse("2026-03-01T10:00:00Z");
  static final String ROSTER = "## Members\n\n| Name | Role |\n|---|---|\n| Mina | Lead |\n";

  /**
   * Clones origin.git in the same folder. The first call creates origin.git. All clones share a
   * home.
   */
  static TeamClone in(Path temporary, String name) throws IOException {
    Path root = temporary.toRealPath();
    var user =
        new TeamUser(
            new Home(root.resolve("home")),
            Map.of(
                "PATH", "/usr/bin:/bin",
                "HOME", root.toString(),
                "GIT_CONFIG_NOSYSTEM", "1"));
    var git = new Git(root, user.environment());
    var clone = new TeamClone(root.resolve(name), new TeamPlaces(user));
    boolean first = Files.notExists(root.resolve("origin.git"));
    if (first) {
      git.run("init", "-q", "--bare", "-b", "main", "origin.git");
    }
    git.run("clone", "-q", "origin.git", name);
    return first
        ? clone.git("checkout -qB main").commit("README", "Hello\n").git("push -qu origin main")
        : clone;
  }

  /** The same user, in another folder. */
  TeamClone at(String path) {
    return new TeamClone(top.resolve(path).normalize(), places);
  }

  /** Runs git. The arguments are split at spaces. */
  String gitOutput(String command) {
    return new Git(top, places.user().environment()).asRallish().run(command.split(" ", -1));
  }

  TeamClone git(String... commands) {
    Stream.of(commands).forEach(this::gitOutput);
    return this;
  }

  TeamClone write(String path, String text) throws IOException {
    Path file = top.resolve(path);
    Files.createDirectories(requireNonNull(file.getParent()));
    Files.writeString(file, text);
    return this;
  }

  TeamClone commit(String path, String text) throws IOException {
    return write(path, text).git("add " + path, "commit -qm " + path);
  }

  TeamClone withTeam(TeamPlace.Kind kind) throws IOException {
    places.create(top, kind).change("Make the team", team -> team.create(TeamFolder.TEAM, ROSTER));
    return this;
  }

  TeamPlace team() {
    return places.require(top);
  }

  OrphanTeam orphan() throws IOException {
    return places.orphanTeam(top);
  }

  /** Edits a team file directly, as a person does with an editor. */
  TeamClone edit(String path, String text) throws IOException {
    team().folder().write(path, text.getBytes(UTF_8));
    return this;
  }

  String read(String path) {
    return team().folder().read(path).orElse("");
  }

  TeamClone decide(String what) throws IOException {
    return decide("Mina", what, Report.Keep.IF_MERGED);
  }

  /** Records and merges a decision, as a session does when it ends. */
  TeamClone decide(String by, String what, Report.Keep keep) throws IOException {
    team().record(List.of(new Memo(Memo.Kind.DECISION, NOW, by, what, null, null, keep)), top);
    team().merge();
    return this;
  }

  List<String> decisions() {
    return read(TeamFolder.DECISIONS)
        .lines()
        .filter(line -> line.startsWith("**What:** "))
        .map(line -> line.substring("**What:** ".length()))
        .toList();
  }

  List<String> provisional() {
    return team().provisional(top).stream().map(Memo::what).toList();
  }

  TeamClone promote() throws IOException {
    orphan().promote(NotePromoter.Overrides.NONE, NOW);
    return this;
  }

  TeamClone push() throws IOException {
    orphan().push();
    return this;
  }

  TeamClone fetch() throws IOException {
    orphan().fetch();
    return this;
  }

  TeamMover.MoveResult migrate(TeamPlace.Kind to) throws IOException {
    return new TeamMover(places).migrate(top, to, false, _ -> false);
  }
}
