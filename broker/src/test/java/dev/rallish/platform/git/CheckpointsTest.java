package dev.rallish.platform.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ChangedFile;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointsTest {
  @TempDir Path repo;
  @TempDir Path scratch;
  private Map<String, String> environment;
  private Git git;
  private final IndexCache indexCache = new IndexCache();

  @BeforeEach
  void init() throws IOException {
    repo = repo.toRealPath();
    environment = Map.of("PATH", System.getenv("PATH"), "HOME", scratch.toString());
    git = new Git(repo, environment).asRallish();
    git.run("init", "-q");
  }

  private Checkpoints in(Path folder) {
    return new Checkpoints(
        Repository.of(folder, environment).orElseThrow(),
        "s1",
        scratch,
        new Exclusions(repo.resolve("home"), List.of(".bashrc")),
        indexCache);
  }

  private String tree() {
    return in(repo).tree(Map.of("artifact.log", Fingerprints.ANY));
  }

  private void write(String path, String text) throws IOException {
    Files.createDirectories(repo.resolve(path).getParent());
    Files.writeString(repo.resolve(path), text);
  }

  private void commit() {
    git.run("add", ".");
    git.run("commit", "-qm", "c");
  }

  private List<String> paths(String tree) {
    return git.fields("ls-tree", "-rz", "--name-only", UnstoredFiles.storedPartOf(tree));
  }

  /** Returns the paths that were not restored. */
  private List<String> restore(String target) throws IOException {
    return in(repo).restore(tree(), target, "s1", "0").kept();
  }

  @Test
  void theUsersHeadIndexAndStashStayAsTheyWere() throws IOException {
    write("a", "1");
    commit();
    write("a", "staged");
    git.run("add", "a");
    write("a", "unstaged");
    write("new", "untracked");
    byte[] index = Files.readAllBytes(repo.resolve(".git/index"));
    String refs = git.run("for-each-ref");

    String before = tree();
    in(repo).keep("0", before);
    write("a", "the agent's");
    restore(before);
    assertThat(repo.resolve("a")).hasContent("unstaged");
    assertThat(repo.resolve(".git/index")).hasBinaryContent(index);
    assertThat(git.run("show", "refs/rallish/s1/0:new")).isEqualTo("untracked");
    in(repo).deleteAll();
    assertThat(git.run("for-each-ref")).isEqualTo(refs);
  }

  @Test
  void ignoredSecretHugeAndGeneratedFilesAreLeftOut() throws IOException {
    for (String path :
        List.of(
            "-kept $(x).txt",
            ".env.example",
            "build/out",
            ".env",
            "deploy/id_rsa",
            "artifact.log",
            "home/token")) {
      write(path, "text");
    }
    write(".gitignore", "build/");
    write(".bashrc", "");
    write("huge.bin", "x".repeat((int) Exclusions.MAX_UNTRACKED_BYTES + 1));
    git.run("init", "-q", "nested");
    write("nested/file", "text");

    assertThat(paths(tree()))
        .containsExactlyInAnyOrder("-kept $(x).txt", ".env.example", ".gitignore");
  }

  @Test
  void aRestoreBringsBackFilesModesAndLinksAndLeavesSecretsAlone() throws IOException {
    write("dir/a", "1");
    write("was-file", "1");
    write("run.sh", "1");
    assertThat(repo.resolve("run.sh").toFile().setExecutable(true)).isTrue();
    Files.createSymbolicLink(repo.resolve("link"), Path.of("dir/a"));
    String before = tree();
    for (String path : List.of("dir/a", "dir", "was-file", "run.sh", "link")) {
      Files.delete(repo.resolve(path));
    }
    write("dir", "now a file");
    write("was-file/deep/b", "now a folder");
    write(".env", "SECRET=1");

    assertThat(restore(before)).containsExactly(".env");
    assertThat(UnstoredFiles.storedPartOf(tree())).isEqualTo(before);
    assertThat(repo.resolve("run.sh")).isExecutable();
    assertThat(repo.resolve(".env")).hasContent("SECRET=1");
  }

  @Test
  void aRestoreNeverOverwritesFilesThatNoCheckpointContains() throws IOException {
    write("notes", "old");
    write("cache", "a file once");
    String before = tree();
    write(".gitignore", "notes\n*.db");
    write("notes", "precious");
    Files.delete(repo.resolve("cache"));
    write("cache/data.db", "precious");

    assertThat(restore(before)).containsExactly("cache", "notes");

    assertThat(repo.resolve("notes")).hasContent("precious");
    assertThat(repo.resolve("cache/data.db")).hasContent("precious");
  }

  @Test
  void aSubfoldersCheckpointsConcernThatFolderOnly() throws IOException {
    write("app/a", "1\n");
    write("other/b", "1\n");
    commit();
    Checkpoints app = in(repo.resolve("app"));
    String before = app.tree(Map.of());
    write("app/a", "2\n3\n");
    write("app/new", "1\n");
    write("other/b", "mine\n");
    String after = app.tree(Map.of());

    assertThat(app.stat(before, after))
        .containsExactly(new ChangedFile("a", 2, 1, true), new ChangedFile("new", 1, 0, true));
    app.restore(after, before, "s1", "0");
    assertThat(git.run("status", "--porcelain")).isEqualTo(" M other/b");
  }

  @Test
  void aMergeConflictUnderWayIsCheckpointedAsItsFilesAre() throws IOException {
    write("a", "base");
    commit();
    git.run("checkout", "-qb", "side");
    write("a", "side");
    commit();
    git.run("checkout", "-q", "-");
    write("a", "main");
    commit();
    assertThat(git.tryRun("merge", "side")).isEmpty();

    assertThat(git.run("show", tree() + ":a")).contains("<<<<<<<");
    assertThat(git.run("status", "--porcelain")).isEqualTo("UU a");
  }

  @Test
  void aFolderThatItsRepositoryIgnoresIsNotInGit() throws IOException {
    write(".gitignore", "scratch/");
    write("scratch/a", "1");

    assertThat(Repository.of(repo.resolve("scratch"), environment)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {".env", "nested/file", "module/file", "nested/deeper/file"})
  void aFileThatIsNotStoredIsStillPartOfTheTree(String path) throws IOException {
    git.run("init", "-q", "module");
    write("module/file", "1");
    git.in(repo.resolve("module")).run("add", ".");
    git.in(repo.resolve("module")).run("commit", "-qm", "c");
    commit();
    git.run("init", "-q", "nested");
    git.run("init", "-q", "nested/deeper");
    write(path, "1");
    String before = tree();

    write(path, "22");

    assertThat(in(repo).stat(before, tree()))
        .containsExactly(new ChangedFile(path, null, null, false));
    assertThat(UnstoredFiles.storedPartOf(tree())).isEqualTo(UnstoredFiles.storedPartOf(before));
    assertThat(restore(before)).containsExactly(path);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--assume-unchanged", "--skip-worktree"})
  void aFileThatGitWasToldNotToLookAtIsCheckpointedAsItIs(String flag) throws IOException {
    write("conf", "committed");
    commit();
    git.run("update-index", flag, "conf");
    write("conf", "mine");
    String before = tree();
    write("conf", "the agent's");

    restore(before);

    assertThat(repo.resolve("conf")).hasContent("mine");
    assertThat(git.run("status", "--porcelain")).isEmpty();
  }

  @Test
  void whatASparseCheckoutLeavesOutHasNotBeenDeleted() throws IOException {
    write("in/a", "1");
    write("out/b", "1");
    commit();
    git.run("sparse-checkout", "set", "in");

    assertThat(paths(tree())).containsExactly("in/a", "out/b");
  }

  @Test
  void exactBytesSurviveFiltersAndLineEndRules() throws IOException {
    git.run("config", "filter.strip.clean", "sed /^OUT/d");
    write(".gitattributes", "* text=auto\nbook filter=strip\n");
    write("book", "cell\n");
    commit();
    write("book", "cell\nmore\nOUT 1\n");
    write("dos", "a\r\n");
    git.run("add", "dos");
    String before = tree();
    in(repo).keep("0", before);
    write("book", "the agent's\n");
    Files.delete(repo.resolve("dos"));

    restore(before);

    assertThat(Files.readString(repo.resolve("book"))).isEqualTo("cell\nmore\nOUT 1\n");
    assertThat(Files.readString(repo.resolve("dos"))).isEqualTo("a\r\n");
  }

  @Test
  void aRestoreKeepsFilesThatWereIgnoredOrTooLargeAtTheCheckpoint() throws IOException {
    write(".gitignore", "data/\n");
    write("data/local.db", "precious");
    write("dump", "x".repeat((int) Exclusions.MAX_UNTRACKED_BYTES + 1));
    String before = tree();
    write(".gitignore", "node_modules/\n");
    write("dump", "shorter");
    write(":new", "the agent's");

    assertThat(restore(before)).containsExactly("data/local.db", "dump");

    assertThat(repo.resolve("data/local.db")).hasContent("precious");
    assertThat(repo.resolve(":new")).doesNotExist();
  }

  @Test
  void stagingASecretOrAnIgnoredFilePutsNeitherAtRisk() throws IOException {
    write(".gitignore", "*.db\n");
    write("test.pem", "a fixture");
    commit();
    write(".env", "A=1");
    write("local.db", "precious");
    String before = tree();

    git.run("add", "--force", ".");

    assertThat(paths(tree())).contains("test.pem").doesNotContain(".env");
    assertThat(restore(before)).containsExactly("local.db");
    assertThat(repo.resolve("local.db")).hasContent("precious");
  }

  @Test
  void aFileThatIsNoLongerStoredHasNotBeenDeleted() throws IOException {
    write("sub/u", "1");
    String before = tree();

    git.run("init", "-q", "sub");

    assertThat(in(repo).stat(before, tree()))
        .containsExactly(new ChangedFile("sub/u", null, null, false));
  }

  @Test
  void aPrivateFileStaysPrivate() throws IOException {
    write("conf", "1");
    Files.setPosixFilePermissions(
        repo.resolve("conf"), PosixFilePermissions.fromString("rw-------"));
    String before = tree();
    write("conf", "22");

    restore(before);

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(repo.resolve("conf"))))
        .isEqualTo("rw-------");
  }

  @Test
  void anEditThatKeepsSizeAndTimeIsSeen() throws IOException {
    git.run("config", "core.trustctime", "false");
    var tick = FileTime.from(Instant.parse("2020-01-01T00:00:00Z"));
    write("a", "1");
    Files.setLastModifiedTime(repo.resolve("a"), tick);
    commit();
    Files.setLastModifiedTime(repo.resolve(".git/index"), tick);

    for (String text : List.of("1", "2", "3", "1")) {
      write("a", text);
      Files.setLastModifiedTime(repo.resolve("a"), tick);
      assertThat(git.run("show", tree() + ":a")).isEqualTo(text);
    }
  }

  @Test
  void aNewFilterAppliesToAFileThatHasNotChanged() throws IOException {
    write("book", "cell\nOUT\n");
    tree();

    git.run("config", "filter.strip.clean", "sed /^OUT/d");
    write(".git/info/attributes", "book filter=strip\n");

    assertThat(git.run("show", tree() + ":book")).isEqualTo("cell");
  }

  @Test
  void aTreeThatGitHasCollectedIsWrittenAgain() throws IOException {
    write("a", "1");
    in(repo).keep("0", tree());
    git.run("gc", "-q");
    tree();
    in(repo).deleteAll();
    git.run("gc", "-q", "--prune=now");

    assertThat(paths(tree())).containsExactly("a");
  }

  @Test
  void aSubmodulesCommitIsRecordedEvenIfGitStatusIgnoresSubmodules() throws IOException {
    git.run("init", "-q", "module");
    Git module = git.in(repo.resolve("module"));
    module.run("commit", "--allow-empty", "-qm", "1");
    commit();
    git.run("config", "diff.ignoreSubmodules", "all");
    tree();

    module.run("commit", "--allow-empty", "-qm", "2");

    assertThat(git.run("rev-parse", tree() + ":module")).isEqualTo(module.run("rev-parse", "HEAD"));
  }

  @Test
  void aRepositoryInATrackedFilesPlaceIsWatched() throws IOException {
    write("a", "1");
    commit();
    Files.delete(repo.resolve("a"));
    git.run("init", "-q", "a");
    String before = tree();

    write("a/b", "1");

    assertThat(in(repo).stat(before, tree()))
        .containsExactly(new ChangedFile("a/b", null, null, false));
  }

  @Test
  void aTrackedNameThatIsNotUtf8IsFollowed() throws IOException {
    write("a", "1");
    commit();
    String before = tree();
    // The file is only in the index, so it counts as deleted. Not every file system allows this
    // name.
    git.runWithInput(
        "100644 " + git.run("rev-parse", "HEAD:a") + "\t\"caf\\351\"\n",
        "update-index",
        "--index-info");

    assertThat(tree()).isEqualTo(before);
  }

  @Test
  void concurrentScansGiveTheSameTree() throws Exception {
    write("a", "1");
    commit();
    tree();
    write("a", "2");
    git.run("add", "a");

    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (Future<String> tree :
          threads.invokeAll(Collections.<Callable<String>>nCopies(4, this::tree))) {
        assertThat(git.run("show", tree.get() + ":a")).isEqualTo("2");
      }
    }
  }

  @Test
  void headReadsTheSameHoweverGitStoresIt() throws IOException {
    assertThat(in(repo).head()).isEqualTo("no commit");
    git.run("checkout", "-qb", "my/work");
    write("a", "1");
    commit();
    git.run("tag", "my/work");
    String at = " at " + git.run("rev-parse", "HEAD").substring(0, 10);

    assertThat(in(repo).head()).isEqualTo("my/work" + at);
    git.run("pack-refs", "--all");
    assertThat(in(repo).head()).isEqualTo("my/work" + at);
    git.run("worktree", "add", "-qb", "linked", "linked");
    assertThat(in(repo.resolve("linked")).head()).isEqualTo("linked" + at);
    git.run("checkout", "-q", "--detach");
    assertThat(in(repo).head()).isEqualTo("HEAD" + at);
  }

  @Test
  void anUnchangedTreeCostsOneGitCallAndOneMoreIfItIsUncommitted() throws IOException {
    write("a", "1");
    commit();
    Path trace = scratch.resolve("trace");
    environment = new HashMap<>(environment);
    environment.put("GIT_TRACE", trace.toString());
    Checkpoints checkpoints = in(repo);
    checkpoints.tree(Map.of());
    Files.delete(trace);

    checkpoints.tree(Map.of());
    checkpoints.head();
    assertThat(Files.readAllLines(trace)).singleElement().asString().contains("git status");

    write("new", "1");
    checkpoints.tree(Map.of());
    Files.delete(trace);
    checkpoints.tree(Map.of());
    assertThat(Files.readAllLines(trace)).hasSize(2);
  }
}
