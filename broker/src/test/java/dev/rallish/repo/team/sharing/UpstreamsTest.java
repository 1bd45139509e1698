package dev.rallish.repo.team.sharing;

import static dev.rallish.repo.team.sharing.SiblingRepositories.json;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.rallish.contract.Json;
import dev.rallish.repo.team.files.Skill;
import dev.rallish.repo.team.sharing.Inheritance.Layer;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpstreamsTest {
  @TempDir Path folder;
  private SiblingRepositories repos;

  @BeforeEach
  void createRepositories() throws IOException {
    repos = new SiblingRepositories(folder);
  }

  private static UpstreamView add(TeamPlace place, String source) throws IOException {
    return new Upstreams(place).add(source, place.checkout(), Optional.empty(), "");
  }

  private static String upstreams(String... entries) {
    return json("{'upstreams':[" + String.join(",", entries) + "]}");
  }

  private static String entry(String name, String type, String source) {
    return "{'name':'%s','type':'%s','source':'%s'}".formatted(name, type, source);
  }

  @Test
  void aChainOfUpstreamsResolvesOverGitAndWorksWhenARemoteIsGone() throws IOException {
    repos.repo(
        "org",
        ".squad/decisions.md",
        "Use UTC",
        ".squad/identity/wisdom.md",
        "Go slow",
        ".copilot/skills/review/SKILL.md",
        "org's",
        ".squad/skills/flat.md",
        "flat");
    repos.repo(
        "team",
        ".squad/routing.md",
        "routes",
        ".squad/skills/review/SKILL.md",
        "team's",
        ".squad/upstream.json",
        upstreams(
            entry("org", "git", "file://" + repos.root.resolve("org")),
            entry("near", "local", "../org")));
    repos.git("").run("clone", "-q", "--bare", "team", "team.git");
    TeamPlace repo = repos.repo("repo");

    assertThat(add(repo, "../team.git").type()).isEqualTo("git");
    repos.commit("repo");
    repos.repo("org", ".squad/decisions.md", "Use TAI");
    assertThat(Inheritance.of(repo).layers().getFirst().decisions()).isEqualTo("Use UTC");
    new Upstreams(repo).sync(Optional.empty());
    repos.move("team.git", "gone");

    assertThat(new Upstreams(repo).sync(Optional.of("team")))
        .extracting(UpstreamView::state)
        .containsExactly(Freshness.OK, Freshness.UNAVAILABLE, Freshness.STALE);
    assertThat(Inheritance.of(repo).layers())
        .containsExactly(
            new Layer(
                "team/org",
                List.of(new Skill("flat", "flat"), new Skill("review", "org's")),
                "Use TAI",
                "Go slow",
                ""),
            new Layer("team", List.of(new Skill("review", "team's")), "", "", "routes"));
    assertThat(repos.git("repo").run("status", "--porcelain", "--ignored")).isEmpty();
  }

  @Test
  void aCycleIsCutAndDirectUpstreamsKeepTheirOrder() throws IOException {
    repos.repo("a", ".squad/upstream.json", upstreams(entry("b", "local", "../b")));
    repos.repo(
        "b",
        ".squad/upstream.json",
        upstreams(entry("a", "local", "../a"), entry("us", "local", "../repo/.squad")));
    TeamPlace repo = repos.repo("repo");

    add(repo, "../a");
    assertThat(Inheritance.of(repo).layers()).extracting(Layer::name).containsExactly("a/b", "a");
    add(repo, "../b/.squad");
    repos.commit("repo");
    repos.git("repo").run("worktree", "add", "-q", "../far/away");

    assertThat(Inheritance.of(repos.place("far/away")).layers())
        .extracting(Layer::name)
        .containsExactly("a", "b");
  }

  @Test
  void anExportsSkillsAreNamedByTheirFrontMatter() throws IOException {
    repos.write(
        "org.json",
        json(
            "{'version':'1.0','decisions_md':'d','routing_md':'r','skills':['---\\r\\nname: \\'tests\\'\\r\\n---']}"));
    TeamPlace repo = repos.repo("repo");

    add(repo, "../org.json");
    Files.delete(repos.root.resolve("org.json"));

    Inheritance inherited = Inheritance.of(repo);
    assertThat(inherited.layers())
        .containsExactly(
            new Layer(
                "org", List.of(new Skill("tests", "---\nname: \"tests\"\n---")), "d", "", "r"));
    assertThat(inherited.warnings()).singleElement().asString().contains("last good copy");
  }

  @Test
  void ourOwnExportAlsoProvidesWisdomFolderNamesAndUpstreams() throws IOException {
    repos.repo("org", ".squad/decisions.md", "org's");
    repos.write(
        "team.export",
        Json.write(
            Map.of(
                "version", "1.0",
                "skills", List.of("name: Another name"),
                "skill_folders", List.of("review"),
                "files",
                    Map.of(
                        "identity/wisdom.md", "Go slow",
                        "skills/flat.md", "flat",
                        "upstream.json", upstreams(entry("org", "local", repos.root + "/org"))),
                "files_base64",
                    Map.of(
                        "routing.md",
                        Base64.getEncoder()
                            .encodeToString("routes".getBytes(StandardCharsets.UTF_16))))));
    TeamPlace repo = repos.repo("repo");

    new Upstreams(repo).add("../team.export", repo.checkout(), Optional.of("team"), "");

    assertThat(Inheritance.of(repo).layers())
        .containsExactly(
            new Layer("team/org", List.of(), "org's", "", ""),
            new Layer(
                "team",
                List.of(new Skill("flat", "flat"), new Skill("review", "name: Another name")),
                "",
                "Go slow",
                "routes"));
    repos.write("package.json", json("{'version':'1.0'}"));
    assertThatThrownBy(() -> add(repo, "../package.json"))
        .hasMessageContaining("not a team's export");
  }

  @Test
  void aDamagedCopyCountsAsMissing() throws IOException {
    repos.repo("org");
    TeamPlace repo = repos.repo("repo");
    add(repo, "file://" + repos.root.resolve("org"));
    File copy = UpstreamCache.folder(repo.user()).toFile().listFiles()[0];

    for (String damage :
        List.of("{", "{}", "null", json("{'synced_at':'2026-01-01T00:00:00Z','share':{}}"))) {
      Files.writeString(copy.toPath(), damage);
      assertThat(Inheritance.of(repo).warnings())
          .singleElement()
          .asString()
          .contains("upstream sync");
    }
  }

  @Test
  void aRefIsFollowedAndHeadIsUsedWithoutMain() throws IOException {
    repos.repo("org", ".squad/decisions.md", "one");
    repos.git("org").run("tag", "-a", "-m", "One", "v1");
    repos.repo("org", ".squad/decisions.md", "two");
    repos.git("org").run("branch", "-m", "trunk");
    TeamPlace repo = repos.repo("repo");

    new Upstreams(repo).add("../org", repo.checkout(), Optional.of("old"), "v1");
    add(repo, "file://" + repos.root.resolve("org"));

    assertThat(Inheritance.of(repo).layers())
        .extracting(Layer::decisions)
        .containsExactly("one", "two");
  }

  @Test
  void anEditLeavesTheRestOfTheFileUnchanged() throws IOException {
    String before = json("\uFEFF{ 'note': [1.50],\r\n'upstreams': [ {'name':'x', 'mine': 1e3}\n]}");
    repos.repo("org");
    TeamPlace repo = repos.repo("repo", ".squad/upstream.json", before);

    add(repo, "../org");
    assertThatThrownBy(() -> add(repo, "../org")).hasMessageContaining("named org already");
    new Upstreams(repo).remove("org");

    assertThat(Files.readString(repo.folder().path("upstream.json"))).isEqualTo(before);
    assertThatThrownBy(() -> new Upstreams(repo).remove("org"))
        .hasMessageContaining("no upstream named org");
  }

  @Test
  void invalidEntriesGiveWarningsAndTheOthersAreUsed() throws IOException {
    repos.repo("org", ".squad/decisions.md", "good");
    repos.git("").run("clone", "-q", "--bare", "org", "repo/carried.git");
    TeamPlace repo =
        repos.repo(
            "repo",
            ".squad/upstream.json",
            upstreams(
                entry("option", "git", "--upload-pack=touch ran"),
                entry("ext", "git", "ext::sh -c touch% ran"),
                "{'name':'ref','type':'git','source':'../org','ref':'--upload-pack=x'}",
                entry("../name", "local", "../org"),
                entry("carried", "git", "carried.git"),
                entry("kind", "svn", "../org"),
                entry("plain", "local", ".."),
                entry("org", "local", "../org")));

    assertThat(
            new Upstreams(repo)
                .sync(Optional.empty()).stream()
                    .flatMap(view -> view.warnings().stream())
                    .collect(joining("\n")))
        .containsSubsequence(
            "not the address",
            "not the address",
            "not a valid ref",
            "not a valid name",
            "inside this repository",
            "its type",
            "has no team");
    assertThat(Inheritance.of(repo).layers()).extracting(Layer::name).containsExactly("org");
    try (var ours = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(
              () -> add(repo, "https://me:secret@127.0.0.1:" + ours.getLocalPort() + "/x.git"))
          .hasMessageContaining("contains credentials");
    }
    repos.write("repo/.squad/upstream.json", "{\n,");
    assertThat(Inheritance.of(repo).warnings())
        .singleElement()
        .asString()
        .startsWith("upstream.json:2");
  }

  @Test
  void aLinkIsLeftOutOfAFolderAndOfACommit() throws IOException {
    repos.link("org/.squad/decisions.md", "org/.env");
    repos.repo("org", ".env", "private", ".squad/routing.md", "routes");
    TeamPlace repo = repos.repo("repo");

    add(repo, "../org");
    new Upstreams(repo).add("../org", repo.checkout(), Optional.of("git"), "main");

    Inheritance inherited = Inheritance.of(repo);
    assertThat(inherited.layers())
        .hasSize(2)
        .allMatch(layer -> layer.decisions().isEmpty() && layer.routing().equals("routes"));
    assertThat(inherited.warnings()).hasSize(2).allMatch(warning -> warning.contains("is a link"));
  }

  @Test
  void squadsOwnCloneIsUsedUntilTheFirstSync() throws IOException {
    TeamPlace repo =
        repos.repo(
            "repo",
            ".squad/upstream.json",
            upstreams(entry("org", "git", "../org.git"), entry("new", "git", "../new.git")),
            ".squad/_upstream_repos/org/.squad/decisions.md",
            "cloned");

    assertThat(Inheritance.of(repo).layers())
        .extracting(Layer::decisions)
        .containsExactly("cloned");
    assertThat(Inheritance.of(repo).warnings())
        .singleElement()
        .asString()
        .contains("upstream sync");
  }

  @Test
  void aSilentRemoteTimesOut() throws IOException {
    SourceResolver resolver = SourceResolver.of(repos.repo("repo"));
    try (var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var remote =
            GitRemote.open(
                resolver,
                "git://127.0.0.1:" + silent.getLocalPort() + "/x",
                Duration.ofMillis(200))) {
      assertThatThrownBy(() -> remote.files("main")).hasMessageContaining("gave no answer");
    }
    assertThat(UpstreamCache.folder(resolver.user())).isEmptyDirectory();
  }

  @Test
  void eachOfTwoNamesForOneSourceCanBeSyncedAndRemovedAsItIsTyped() throws IOException {
    repos.repo("org");
    var upstreams =
        new Upstreams(
            repos.repo(
                "repo",
                ".squad/upstream.json",
                upstreams(
                    entry("cafe\u0301", "local", "../org"), entry("org", "local", "../org"))));

    assertThat(upstreams.sync(Optional.of("caf\u00e9"))).hasSize(1);
    upstreams.remove("caf\u00e9");

    assertThat(upstreams.list()).extracting(UpstreamView::name).containsExactly("org");
  }
}
