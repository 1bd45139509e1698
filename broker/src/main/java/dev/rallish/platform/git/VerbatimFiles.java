package dev.rallish.platform.git;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.workspace.Exclusions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Stores the exact bytes of files. A git tree stores files after filters and line-end rules are
 * applied, which can drop a notebook's outputs or a file's CRs. The files that differ are stored in
 * a second tree.
 */
final class VerbatimFiles {
  private final Repository repository;
  private final Path scratch;

  VerbatimFiles(Repository repository, Path scratch) {
    this.repository = repository;
    this.scratch = scratch;
  }

  /** A tree of the files whose bytes differ from those in {@code tree}. Empty if there are none. */
  Optional<String> treeOfDifferences(String tree, Collection<String> paths) {
    Git git = repository.git();
    List<String> files = paths.stream().distinct().filter(this::canStore).toList();
    List<String> stored =
        runPerPath(files, path -> tree + ":" + path, "cat-file", "--batch-check=%(objectname)");
    var idsInTree = new LinkedHashMap<String, String>();
    for (int i = 0; i < files.size(); i++) {
      if (!stored.get(i).endsWith(" missing")) {
        idsInTree.put(files.get(i), stored.get(i));
      }
    }
    List<String> inTree = List.copyOf(idsInTree.keySet());
    List<String> raw;
    try {
      raw =
          runPerPath(
              inTree,
              path -> repository.folder() + "/" + path,
              "hash-object",
              "-w",
              "--no-filters",
              "--stdin-paths");
    } catch (Refusal e) {
      // A file was deleted while it was being read. The main tree is still valid.
      return Optional.empty();
    }
    List<String> entries =
        IntStream.range(0, inTree.size())
            .filter(i -> !raw.get(i).equals(idsInTree.get(inTree.get(i))))
            .mapToObj(i -> "100644 " + raw.get(i) + "\t" + inTree.get(i))
            .toList();
    if (entries.isEmpty()) {
      return Optional.empty();
    }
    try (var index = PrivateIndex.in(scratch, git)) {
      index.put(entries);
      return Optional.of(index.git().run("write-tree"));
    }
  }

  /** Writes the bytes that {@code ref} has for these paths, over files that git has checked out. */
  void restore(String ref, Collection<String> paths) throws IOException {
    Git git = repository.git();
    if (git.tryRun("rev-parse", "--verify", "-q", ref).isEmpty()) {
      return;
    }
    for (String path : git.fields("ls-tree", "-rz", "--name-only", ref)) {
      if (paths.contains(path) && canStore(path)) {
        var content = new ByteArrayOutputStream();
        git.stream("", content, "cat-file", "blob", ref + ":" + path);
        AtomicFiles.replace(repository.folder().resolve(path), content.toByteArray());
      }
    }
  }

  /**
   * Whether the file can be stored. Git reads one path per line, so the path must fit on a line.
   */
  private boolean canStore(String path) {
    Path file = repository.folder().resolve(path);
    return path.lines().count() == 1
        && path.equals(path.stripTrailing())
        && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && file.toFile().length() <= Exclusions.MAX_UNTRACKED_BYTES;
  }

  private List<String> runPerPath(List<String> paths, UnaryOperator<String> line, String... args) {
    return paths.isEmpty()
        ? List.of()
        : repository
            .git()
            .runWithInput(paths.stream().map(line).collect(joining("\n", "", "\n")), args)
            .lines()
            .toList();
  }
}
