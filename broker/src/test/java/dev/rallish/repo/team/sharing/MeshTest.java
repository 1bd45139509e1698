package dev.rallish.repo.team.sharing;

import static dev.rallish.repo.team.sharing.SiblingRepositories.json;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sharing.PeerSummaries.Summary;
import dev.rallish.repo.team.storage.TeamMover;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MeshTest {
  private static final String MESH =
      json(
          """
          {'squads': {
            'web': {'zone': 'remote-trusted', 'source': '../mesh.git', 'ref': 'main'},
            'api': {'zone': 'remote-trusted', 'source': '../mesh.git'},
            'ops': {'zone': 'remote-trusted', 'source': '../mesh.git', 'sync_to': './.mesh/remotes/o/'}}}
          """);

  @TempDir Path folder;
  private SiblingRepositories repos;

  @BeforeEach
  void createRepositories() throws IOException {
    repos = new SiblingRepositories(folder);
    repos.git("").run("init", "-q", "--bare", "-b", "main", "mesh.git");
  }

  private TeamPlace squad(String name) throws IOException {
    return repos.repo(name, "mesh.json", MESH, ".mesh/SUMMARY.md", "News of " + name);
  }

  private static Publication publish(TeamPlace place) throws IOException {
    return Mesh.require(place).publish(Optional.empty(), Optional.empty());
  }

  @Test
  void threeSquadsPublishAtOnceAndTheLosersTryAgain() throws Exception {
    // The remote blocks every push until all three have started.
    repos.script(
        "mesh.git/hooks/pre-receive",
        "echo >> arrived; until [ $(wc -l < arrived) -ge 3 ]; do sleep 0.02; done");
    List<TeamPlace> squads = List.of(squad("web"), squad("api"), squad("ops"));
    int attempts = 0;
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (var each : squads.stream().map(squad -> threads.submit(() -> publish(squad))).toList()) {
        attempts += each.get().attempts();
      }
    }
    TeamPlace web = squads.getFirst();
    Mesh.require(web).sync();

    assertThat(attempts).isGreaterThanOrEqualTo(5);
    assertThat(repos.git("mesh.git").run("log", "--format=", "--name-only").lines())
        .containsExactlyInAnyOrder("web/SUMMARY.md", "api/SUMMARY.md", "ops/SUMMARY.md");
    assertThat(publish(web).changed()).isFalse();
    assertThat(repos.root.resolve("web/.mesh/remotes/o/SUMMARY.md")).hasContent("News of ops");
    assertThat(repos.git("web").run("status", "--porcelain")).isEmpty();

    repos.move("mesh.git", "gone");
    assertThat(Mesh.require(web).sync()).extracting(PeerView::state).containsOnly(Freshness.STALE);
    assertThat(PeerSummaries.of(web).summaries())
        .containsExactly(new Summary("api", "News of api"), new Summary("ops", "News of ops"));
  }

  @Test
  void ourSquadIsRecognisedInAnotherSpelling() throws IOException {
    TeamPlace web =
        repos.repo("site", "mesh.json", MESH.replaceFirst("\\{", json("{'self':'Web.',")));

    assertThat(Mesh.require(web).list()).extracting(PeerView::name).containsExactly("api", "ops");
    assertThat(publish(squad("Api")).squad()).isEqualTo("api");
    assertThat(Files.getPosixFilePermissions(repos.root.resolve("home")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void aRefusedPushIsNotRepeatedAndTheUsersIndexIsLeftAlone() throws IOException {
    repos.script("mesh.git/hooks/pre-receive", "echo try >> tries; echo closed today >&2; exit 1");
    Path index = repos.root.resolve("web/.git/index");
    TeamPlace web = squad("web");
    byte[] before = Files.readAllBytes(index);
    repos.environment.put("GIT_INDEX_FILE", index.toString());

    assertThatThrownBy(() -> publish(web)).hasMessageContaining("closed today");
    assertThat(repos.root.resolve("mesh.git/tries")).hasContent("try");
    assertThat(index).hasBinaryContent(before);
  }

  @Test
  void onlyAListedSquadPublishesAndNeverThroughALink() throws IOException {
    repos.link("web/.mesh/SUMMARY.md", "web/private");
    TeamPlace web = repos.repo("web", "mesh.json", MESH, "private", "mine");

    assertThatThrownBy(() -> publish(web)).hasMessageContaining("is a link");
    assertThatThrownBy(() -> publish(squad("stranger")))
        .hasMessageContaining("no remote-trusted squad named stranger");
    assertThat(repos.git("mesh.git").run("for-each-ref")).isEmpty();
  }

  @Test
  void aCopyIsWrittenOnlyToItsOwnFolder() throws IOException {
    repos.write("peer/.mesh/SUMMARY.md", "theirs");
    repos.link("web/.mesh/remotes/linked", "web/docs");
    String peers =
        Stream.of("good", "../../../out", "../../.git", "../../docs", "linked", "good", "clone")
            .map(
                to ->
                    "'p%s':{'zone':'local','path':'../peer/.mesh','sync_to':'.mesh/remotes/%s'}"
                        .formatted(UUID.randomUUID(), to))
            .collect(joining(","));
    TeamPlace web =
        repos.repo(
            "web",
            "docs/SUMMARY.md",
            "mine",
            "mesh.json",
            json("{'squads':{" + peers + ",'../x':{'zone':'local','path':'../peer'}}}"));
    repos.git("web").run("init", "-q", ".mesh/remotes/clone");

    List<PeerView> synced = Mesh.require(web).sync();

    assertThat(synced.getFirst().summary()).isEqualTo("theirs");
    assertThat(synced.subList(1, 8))
        .allMatch(peer -> peer.state() == Freshness.UNAVAILABLE && peer.warnings().size() == 1);
    try (Stream<Path> files = Files.walk(repos.root)) {
      assertThat(
              files
                  .filter(file -> file.endsWith("SUMMARY.md"))
                  .map(file -> repos.root.relativize(file).toString()))
          .containsExactlyInAnyOrder(
              "peer/.mesh/SUMMARY.md", "web/docs/SUMMARY.md", "web/.mesh/remotes/good/SUMMARY.md");
    }
    assertThat(repos.root.resolve("web/docs/SUMMARY.md")).hasContent("mine");
  }

  @Test
  void aSharedTeamWritesNothingIntoTheRepository() throws IOException {
    TeamPlace local = repos.repo("web");
    repos.write("peer/.mesh/SUMMARY.md", "theirs");
    repos.write(
        "registry/mesh.json", json("{'squads':{'peer':{'zone':'local','path':'../peer'}}}"));
    var shared =
        new TeamPlace(
            TeamPlace.Kind.SHARED,
            new TeamFolder(repos.root.resolve("registry")),
            local.checkout(),
            local.lock(),
            local.user());

    Mesh.require(shared).sync();

    assertThat(repos.root.resolve("registry/.mesh/remotes/peer/SUMMARY.md")).hasContent("theirs");
    assertThat(repos.git("web").run("status", "--porcelain", "--ignored")).isEmpty();
    assertThat(PeerSummaries.of(local)).isEqualTo(new PeerSummaries(List.of(), List.of()));
  }

  @Test
  void aTeamThatHasMovedToTheHomeStillPublishesItsSummary() throws IOException {
    TeamPlace web = squad("web");
    repos.git("web").run("remote", "add", "origin", "../web.git");
    new TeamMover(new TeamPlaces(web.user()))
        .migrate(web.checkout(), TeamPlace.Kind.SHARED, false, _ -> false);

    publish(repos.place("web"));

    assertThat(repos.git("mesh.git").run("show", "main:web/SUMMARY.md")).isEqualTo("News of web");
  }

  @Test
  void aSummaryThatIsEmptyKeepsTheLastGoodCopy() throws IOException {
    repos.write("peer/SUMMARY.md", "theirs");
    Mesh mesh =
        Mesh.require(
            repos.repo(
                "web", "mesh.json", json("{'squads':{'peer':{'zone':'local','path':'../peer'}}}")));
    mesh.sync();
    repos.write("peer/SUMMARY.md", "");

    assertThat(mesh.sync())
        .extracting(PeerView::state, PeerView::summary)
        .containsExactly(tuple(Freshness.STALE, "theirs"));
  }
}
