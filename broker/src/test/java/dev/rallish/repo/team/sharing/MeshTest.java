package dev.rallish.repo.team.sharing;

import static dev.rallish.repo.team.sharing.Neighbourhood.json;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sharing.PeerNews.Summary;
import dev.rallish.repo.team.storage.Mover;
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
  private Neighbourhood all;

  @BeforeEach
  void settle() throws IOException {
    all = new Neighbourhood(folder);
    all.git("").run("init", "-q", "--bare", "-b", "main", "mesh.git");
  }

  private TeamPlace squad(String name) throws IOException {
    return all.repo(name, "mesh.json", MESH, ".mesh/SUMMARY.md", "News of " + name);
  }

  private static Publication publish(TeamPlace place) throws IOException {
    return Mesh.require(place).publish(Optional.empty(), Optional.empty());
  }

  @Test
  void threeSquadsPublishAtOnceAndTheLosersTryAgain() throws Exception {
    // The remote blocks every push until all three have started.
    all.script(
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
    assertThat(all.git("mesh.git").run("log", "--format=", "--name-only").lines())
        .containsExactlyInAnyOrder("web/SUMMARY.md", "api/SUMMARY.md", "ops/SUMMARY.md");
    assertThat(publish(web).changed()).isFalse();
    assertThat(all.root.resolve("web/.mesh/remotes/o/SUMMARY.md")).hasContent("News of ops");
    assertThat(all.git("web").run("status", "--porcelain")).isEmpty();

    all.move("mesh.git", "gone");
    assertThat(Mesh.require(web).sync()).extracting(PeerView::state).containsOnly(Freshness.STALE);
    assertThat(PeerNews.of(web).summaries())
        .containsExactly(new Summary("api", "News of api"), new Summary("ops", "News of ops"));
  }

  @Test
  void ourSquadIsKnownInAnotherSpelling() throws IOException {
    TeamPlace web =
        all.repo("site", "mesh.json", MESH.replaceFirst("\\{", json("{'self':'Web.',")));

    assertThat(Mesh.require(web).list()).extracting(PeerView::name).containsExactly("api", "ops");
    assertThat(publish(squad("Api")).squad()).isEqualTo("api");
    assertThat(Files.getPosixFilePermissions(all.root.resolve("home")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void aRefusedPushIsNotRepeatedAndTheUsersIndexIsLeftAlone() throws IOException {
    all.script("mesh.git/hooks/pre-receive", "echo try >> tries; echo closed today >&2; exit 1");
    Path index = all.root.resolve("web/.git/index");
    TeamPlace web = squad("web");
    byte[] before = Files.readAllBytes(index);
    all.environment.put("GIT_INDEX_FILE", index.toString());

    assertThatThrownBy(() -> publish(web)).hasMessageContaining("closed today");
    assertThat(all.root.resolve("mesh.git/tries")).hasContent("try");
    assertThat(index).hasBinaryContent(before);
  }

  @Test
  void onlyAListedSquadPublishesAndNeverThroughALink() throws IOException {
    all.link("web/.mesh/SUMMARY.md", "web/private");
    TeamPlace web = all.repo("web", "mesh.json", MESH, "private", "mine");

    assertThatThrownBy(() -> publish(web)).hasMessageContaining("is a link");
    assertThatThrownBy(() -> publish(squad("stranger")))
        .hasMessageContaining("no remote-trusted squad named stranger");
    assertThat(all.git("mesh.git").run("for-each-ref")).isEmpty();
  }

  @Test
  void aCopyGoesNowhereButToItsOwnFolder() throws IOException {
    all.write("peer/.mesh/SUMMARY.md", "theirs");
    all.link("web/.mesh/remotes/linked", "web/docs");
    String peers =
        Stream.of("good", "../../../out", "../../.git", "../../docs", "linked", "good", "clone")
            .map(
                to ->
                    "'p%s':{'zone':'local','path':'../peer/.mesh','sync_to':'.mesh/remotes/%s'}"
                        .formatted(UUID.randomUUID(), to))
            .collect(joining(","));
    TeamPlace web =
        all.repo(
            "web",
            "docs/SUMMARY.md",
            "mine",
            "mesh.json",
            json("{'squads':{" + peers + ",'../x':{'zone':'local','path':'../peer'}}}"));
    all.git("web").run("init", "-q", ".mesh/remotes/clone");

    List<PeerView> synced = Mesh.require(web).sync();

    assertThat(synced.getFirst().summary()).isEqualTo("theirs");
    assertThat(synced.subList(1, 8))
        .allMatch(peer -> peer.state() == Freshness.UNAVAILABLE && peer.warnings().size() == 1);
    try (Stream<Path> files = Files.walk(all.root)) {
      assertThat(
              files
                  .filter(file -> file.endsWith("SUMMARY.md"))
                  .map(file -> all.root.relativize(file).toString()))
          .containsExactlyInAnyOrder(
              "peer/.mesh/SUMMARY.md", "web/docs/SUMMARY.md", "web/.mesh/remotes/good/SUMMARY.md");
    }
    assertThat(all.root.resolve("web/docs/SUMMARY.md")).hasContent("mine");
  }

  @Test
  void aSharedTeamWritesNothingIntoTheRepository() throws IOException {
    TeamPlace local = all.repo("web");
    all.write("peer/.mesh/SUMMARY.md", "theirs");
    all.write("registry/mesh.json", json("{'squads':{'peer':{'zone':'local','path':'../peer'}}}"));
    var shared =
        new TeamPlace(
            TeamPlace.Kind.SHARED,
            new TeamFolder(all.root.resolve("registry")),
            local.checkout(),
            local.lock(),
            local.user());

    Mesh.require(shared).sync();

    assertThat(all.root.resolve("registry/.mesh/remotes/peer/SUMMARY.md")).hasContent("theirs");
    assertThat(all.git("web").run("status", "--porcelain", "--ignored")).isEmpty();
    assertThat(PeerNews.of(local)).isEqualTo(new PeerNews(List.of(), List.of()));
  }

  @Test
  void aTeamThatHasMovedToTheHomeStillPublishesItsSummary() throws IOException {
    TeamPlace web = squad("web");
    all.git("web").run("remote", "add", "origin", "../web.git");
    new Mover(new TeamPlaces(web.user()))
        .migrate(web.checkout(), TeamPlace.Kind.SHARED, false, _ -> false);

    publish(all.place("web"));

    assertThat(all.git("mesh.git").run("show", "main:web/SUMMARY.md")).isEqualTo("News of web");
  }

  @Test
  void aSummaryThatIsEmptyKeepsTheLastGoodCopy() throws IOException {
    all.write("peer/SUMMARY.md", "theirs");
    Mesh mesh =
        Mesh.require(
            all.repo(
                "web", "mesh.json", json("{'squads':{'peer':{'zone':'local','path':'../peer'}}}")));
    mesh.sync();
    all.write("peer/SUMMARY.md", "");

    assertThat(mesh.sync())
        .extracting(PeerView::state, PeerView::summary)
        .containsExactly(tuple(Freshness.STALE, "theirs"));
  }
}
