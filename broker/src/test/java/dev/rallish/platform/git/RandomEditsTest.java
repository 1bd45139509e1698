package dev.rallish.platform.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.platform.workspace.Exclusions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** After any edits and git commands, a checkpoint equals the result of reading every file again. */
@Tag("all")
class RandomEditsTest {
  /** Set -Drallish.edits to run more. */
  private static final int SEEDS = Integer.getInteger("rallish.edits", 3);

  private static final int STEPS = 40;
  private static final List<String> PATHS =
      List.of(
          "a", "a/b", "app/c", "app/c/d", "app/e.txt", "app/f g", "app/.env", "lib/h.txt", "lib/i");
  private static final List<String> TEXTS = List.of("1\n", "2\n", "3\n", "1\r\n", "22\n", "");
  private static final List<String> RULES = List.of("", "c\n", "*.txt\n", "lib/\na\n");
  private static final List<String> COMMANDS =
      List.of(
          "add --all",
          "add --force PATH",
          "add --intent-to-add PATH",
          "rm --cached -r --force PATH",
          "commit --all --message=m",
          "commit --message=m",
          "reset",
          "reset --hard",
          "stash",
          "stash pop",
          "merge side",
          "checkout -B other",
          "checkout --detach",
          "gc --prune=now",
          "update-index --refresh",
          "update-index --assume-unchanged PATH",
          "update-index --skip-worktree PATH",
          "update-index --no-skip-worktree PATH",
          "sparse-checkout set app",
          "sparse-checkout set --sparse-index app",
          "sparse-checkout disable",
          "config status.showUntrackedFiles no",
          "config status.showStash true",
          "config status.renames copies");

  @TempDir Path repo;
  @TempDir Path scratch;
  private final List<String> actions = new ArrayList<>();

  static IntStream seeds() {
    return IntStream.range(0, SEEDS);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aCheckpointMatchesTheFilesOnDisk(int seed) throws IOException {
    repo = repo.toRealPath();
    var random = new Random(seed);
    var environment = Map.of("PATH", System.getenv("PATH"), "HOME", scratch.toString());
    Git git = new Git(repo, environment).asRallish();
    createRepository(git);
    Path folder = seed % 3 == 2 ? repo.resolve("app") : repo;
    Repository repository = Repository.of(folder, environment).orElseThrow();
    var exclusions = new Exclusions(scratch, List.of());
    var checkpoints = new Checkpoints(repository, "s", scratch, exclusions, new IndexCache());
    for (int step = 0; step < STEPS; step++) {
      Files.createDirectories(folder);
      byte[] index = Files.readAllBytes(repository.index());
      String tree = checkpoints.tree(Map.of());
      String description = "seed " + seed + ": " + actions;

      assertThat(Files.readAllBytes(repository.index())).as(description).isEqualTo(index);
      assertThat(entries(git, UnstoredFiles.storedPartOf(tree)))
          .as(description)
          .isEqualTo(entries(git, treeFromAllFiles(repository)));
      if (random.nextInt(4) == 0) {
        checkpoints.keep("n" + step, tree);
        checkBytes(repository, checkpoints, "n" + step, description);
        assertThat(
                new Checkpoints(repository, "s", scratch, exclusions, new IndexCache())
                    .tree(Map.of()))
            .as(description)
            .isEqualTo(tree);
      }
      for (int acts = random.nextInt(4); acts > 0; acts--) {
        act(random, git);
      }
    }
  }

  /** Creates two branches that conflict, inside the sub-folder and outside it. */
  private void createRepository(Git git) throws IOException {
    git.run("init", "-q");
    write(".gitattributes", "*.txt text\n");
    for (String text : List.of("1\n", "2\n", "3\n")) {
      for (String path : List.of("a", "app/c", "app/e.txt", "lib/h.txt")) {
        write(path, text);
      }
      git.run("add", ".");
      git.run("commit", "-qm", "c");
      if (text.equals("2\n")) {
        git.run("branch", "side");
        git.run("reset", "--hard", "HEAD^");
      }
    }
  }

  private void act(Random random, Git git) throws IOException {
    String path = pick(random, PATHS);
    Path file = repo.resolve(path);
    switch (random.nextInt(12)) {
      case 0, 1, 2, 3 -> write(path, pick(random, TEXTS));
      case 4 -> {
        actions.add("delete " + path);
        clear(path);
      }
      case 5 -> {
        actions.add("link or chmod " + path);
        if (Files.isRegularFile(file, NOFOLLOW_LINKS) && random.nextBoolean()) {
          assertThat(file.toFile().setExecutable(!Files.isExecutable(file))).isTrue();
        } else {
          clear(path);
          Files.createSymbolicLink(file, Path.of("nowhere"));
        }
      }
      case 6 ->
          write(random.nextBoolean() ? ".gitignore" : ".git/info/exclude", pick(random, RULES));
      default -> {
        String command = pick(random, COMMANDS);
        actions.add("git " + command.replace("PATH", path));
        // Many commands do not apply to the current state, and fail.
        git.tryRun(
            Stream.of(command.split(" "))
                .map(word -> word.replace("PATH", path))
                .toArray(String[]::new));
      }
    }
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void write(String path, String text) throws IOException {
    actions.add("write " + path + " " + text.replace("\r", "\\r").replace("\n", "\\n"));
    if (!Files.isRegularFile(repo.resolve(path), NOFOLLOW_LINKS)) {
      clear(path);
    }
    Files.writeString(repo.resolve(path), text);
  }

  /** Deletes whatever is at the path, and makes sure that its parent is a folder. */
  private void clear(String path) throws IOException {
    Path file = repo.resolve(path);
    Path parent = file.resolve("..").normalize();
    if (!Files.isDirectory(parent, NOFOLLOW_LINKS)) {
      Files.deleteIfExists(parent);
      Files.createDirectories(parent);
    }
    if (Files.exists(file, NOFOLLOW_LINKS)) {
      try (Stream<Path> inside = Files.walk(file)) {
        for (Path each : inside.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(each);
        }
      }
    }
  }

  /** Reads every file into an empty index, so that no time or size is trusted. */
  private String treeFromAllFiles(Repository repository) {
    Git git = repository.git();
    var paths = new TreeSet<>(git.fields("ls-files", "-z", "--others", "--exclude-standard"));
    var absent = new ArrayList<String>();
    for (String entry : git.fields("ls-files", "-z", "-t", "--stage")) {
      String path = entry.substring(entry.indexOf('\t') + 1);
      paths.add(path);
      if (entry.startsWith("S")
          && !Files.exists(repo.resolve(path), NOFOLLOW_LINKS)
          && !Exclusions.looksSecret(path)) {
        absent.add(entry.substring(2));
      }
    }
    paths.removeIf(
        path ->
            Exclusions.looksSecret(path)
                || !Files.exists(repo.resolve(path), NOFOLLOW_LINKS)
                || Files.isDirectory(repo.resolve(path), NOFOLLOW_LINKS));
    try (var index = PrivateIndex.in(scratch, git)) {
      index.put(absent);
      index
          .git()
          .forPaths(List.copyOf(paths), "update-index", "--add", "--replace", "-z", "--stdin");
      return git.tryRun("rev-parse", index.git().run("write-tree") + ":" + repository.prefix())
          .orElseGet(() -> git.run("mktree"));
    }
  }

  private static List<String> entries(Git git, String tree) {
    return git.fields("ls-tree", "-rz", tree);
  }

  /** Checks that the exact bytes are stored for each file that differs from the last commit. */
  private void checkBytes(
      Repository repository, Checkpoints checkpoints, String name, String description)
      throws IOException {
    Git git = repository.git();
    for (String path : git.fields("ls-tree", "-rz", "--name-only", checkpoints.ref(name))) {
      Path file = repository.folder().resolve(path);
      if (path.endsWith(".txt") && Files.isRegularFile(file, NOFOLLOW_LINKS)) {
        String stored = git.run("show", checkpoints.ref(name) + ":" + path);
        if (!stored.equals(git.tryRun("show", "HEAD:" + repository.prefix() + path).orElse(null))) {
          assertThat(
                  git.tryRun("show", checkpoints.ref("verbatim/" + name) + ":" + path)
                      .orElse(stored))
              .as(description)
              .isEqualTo(Files.readString(file).replace("\n", ""));
        }
      }
    }
  }
}
