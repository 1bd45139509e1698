package dev.rallish.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.ChangedFile;
import dev.rallish.workspace.Exclusions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointsTest {
  @TempDir Path repo;
  @TempDir Path scratch;
  private Map<String, String> environment;
  private Git git;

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
        new Exclusions(repo.resolve("home"), List.of(".bashrc")));
  }

  private String tree() {
    return in(repo).tree(Set.of("artifact.log"));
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
    return git.fields("ls-tree", "-rz", "--name-only", tree);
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
    in(repo).restore(tree(), before);

    assertThat(repo.resolve("a")).hasContent("unstaged");
    assertThat(repo.resolve(".git/index")).hasBinaryContent(index);
    assertThat(git.run("show", "refs/rallish/s1/0:new")).isEqualTo("untracked");
    in(repo).forget();
    assertThat(git.run("for-each-ref")).isEqualTo(refs);
  }

  @Test
  void whatIsIgnoredSecretHugeOrNobodysWorkIsLeftOut() throws IOException {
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

    assertThat(in(repo).restore(tree(), before)).isEmpty();

    assertThat(tree()).isEqualTo(before);
    assertThat(repo.resolve("run.sh")).isExecutable();
    assertThat(repo.resolve(".env")).hasContent("SECRET=1");
  }

  @Test
  void aRestoreNeverOverwritesWhatNoCheckpointHolds() throws IOException {
    write("notes", "old");
    write("cache", "a file once");
    String before = tree();
    write(".gitignore", "notes\n*.db");
    write("notes", "precious");
    Files.delete(repo.resolve("cache"));
    write("cache/data.db", "precious");

    assertThat(in(repo).restore(tree(), before)).containsExactly("cache", "notes");

    assertThat(repo.resolve("notes")).hasContent("precious");
    assertThat(repo.resolve("cache/data.db")).hasContent("precious");
  }

  @Test
  void aSubfoldersCheckpointsConcernThatFolderOnly() throws IOException {
    write("app/a", "1\n");
    write("other/b", "1\n");
    commit();
    Checkpoints app = in(repo.resolve("app"));
    String before = app.tree(Set.of());
    write("app/a", "2\n3\n");
    write("app/new", "1\n");
    write("other/b", "mine\n");
    String after = app.tree(Set.of());

    assertThat(app.stat(before, after))
        .containsExactly(new ChangedFile("a", 2, 1), new ChangedFile("new", 1, 0));
    app.restore(after, before);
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
    assertThat(git.ask("merge", "side")).isEmpty();

    assertThat(git.run("show", tree() + ":a")).contains("<<<<<<<");
    assertThat(git.run("status", "--porcelain")).isEqualTo("UU a");
  }

  @Test
  void aFolderThatItsRepositoryIgnoresIsNotInGit() throws IOException {
    write(".gitignore", "scratch/");
    write("scratch/a", "1");

    assertThat(Repository.of(repo.resolve("scratch"), environment)).isEmpty();
  }
}
