package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.text.Clip;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes trees as maps from path to blob. No git filter or attribute is applied.
 *
 * @param tempFolder a folder for temporary files, which last for one call
 */
record GitObjectStore(Git git, Path tempFolder) {
  static final String PLAIN = "100644";
  static final String EXECUTABLE = "100755";

  record Blob(String mode, String id) {
    /** Whether this is a regular file, not a link or a submodule. */
    boolean isFile() {
      return mode.startsWith("100");
    }
  }

  Optional<String> commitOf(String ref) {
    return git.tryRun("rev-parse", "-q", "--verify", "--end-of-options", ref + "^{commit}");
  }

  /** The commit of each ref that matches, by its full name. */
  SortedMap<String, String> refs(String... patterns) {
    var refs = new TreeMap<String, String>();
    git.tryRun(
            Stream.concat(
                    Stream.of("for-each-ref", "--format=%(refname) %(objectname)"),
                    Stream.of(patterns))
                .toArray(String[]::new))
        .orElse("")
        .lines()
        .forEach(
            line ->
                refs.put(
                    line.substring(0, line.indexOf(' ')), line.substring(line.indexOf(' ') + 1)));
    return refs;
  }

  boolean contains(String descendant, String commit) {
    return descendant.equals(commit)
        || git.tryRun("merge-base", "--is-ancestor", commit, descendant).isPresent();
  }

  /** Returns the commit's files, or an empty map for null. */
  Map<String, Blob> tree(@Nullable String commit) {
    var tree = new TreeMap<String, Blob>();
    long bytes = 0;
    for (String line :
        commit == null ? List.<String>of() : git.fields("ls-tree", "-rzl", "--full-tree", commit)) {
      int tab = line.indexOf('\t');
      String[] words = line.substring(0, tab).split(" +", -1);
      tree.put(line.substring(tab + 1), new Blob(words[0], words[2]));
      bytes += words[3].matches("\\d+") ? Long.parseLong(words[3]) : 0;
      TeamFiles.requireWithinLimits("the team's commit " + commit, tree.size(), bytes);
    }
    return tree;
  }

  /** Returns the content of each blob, by id. */
  Map<String, byte[]> read(Collection<Blob> blobs) {
    List<String> ids = blobs.stream().map(Blob::id).distinct().toList();
    var out = new ByteArrayOutputStream();
    if (!ids.isEmpty()) {
      git.stream(String.join("\n", ids) + "\n", out, "cat-file", "--batch=%(objectsize)");
    }
    byte[] all = out.toByteArray();
    var contents = new HashMap<String, byte[]>();
    int at = 0;
    for (String id : ids) {
      int from = at;
      while (all[at] != '\n') {
        at++;
      }
      String size = new String(all, from, at - from, UTF_8);
      if (!size.matches("\\d+")) {
        throw Refusal.failed(
            "git cannot find the team's object " + id, "Check the repository with git fsck.");
      }
      int end = at + 1 + Integer.parseInt(size);
      contents.put(id, Arrays.copyOfRange(all, at + 1, end));
      at = end + 1;
    }
    return contents;
  }

  /** Returns the blob's content, or an empty array for null. */
  byte[] content(@Nullable Blob blob) {
    return blob == null ? new byte[0] : requireNonNull(read(List.of(blob)).get(blob.id()));
  }

  Map<String, Blob> add(Path root, List<String> paths) {
    var tree = new TreeMap<String, Blob>();
    if (!paths.isEmpty()) {
      String files = paths.stream().map(path -> root.resolve(path) + "\n").collect(joining());
      Iterator<String> ids =
          git.runWithInput(files, "hash-object", "-w", "--no-filters", "--stdin-paths")
              .lines()
              .iterator();
      paths.forEach(
          path ->
              tree.put(
                  path,
                  new Blob(
                      Files.isExecutable(root.resolve(path)) ? EXECUTABLE : PLAIN, ids.next())));
    }
    return tree;
  }

  Blob add(String mode, byte[] content) throws IOException {
    Path file = tempFile();
    try {
      Files.write(file, content);
      return new Blob(mode, git.run("hash-object", "-w", "--no-filters", "--", file.toString()));
    } finally {
      Files.deleteIfExists(file);
    }
  }

  String commit(Map<String, Blob> tree, String message, List<String> parents) throws IOException {
    Path index = tempFile();
    try {
      Git own = git.with("GIT_INDEX_FILE", index.toString());
      own.runWithInput(
          tree.entrySet().stream()
              .map(
                  each ->
                      each.getValue().mode()
                          + " "
                          + each.getValue().id()
                          + "\t"
                          + each.getKey()
                          + "\0")
              .collect(joining()),
          "update-index",
          "--add",
          "-z",
          "--index-info");
      return Commits.create(git, own.run("write-tree"), parents, Clip.line(message, 200));
    } finally {
      Files.deleteIfExists(index);
    }
  }

  /** Fails if somebody else has moved the ref from {@code old}. */
  void move(String ref, @Nullable String old, String commit) {
    git.run("update-ref", "--no-deref", ref, commit, requireNonNullElse(old, ""));
  }

  Path tempFile() throws IOException {
    return Files.createDirectories(tempFolder).resolve("team-" + UUID.randomUUID());
  }
}
