package dev.rallish.platform.workspace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Hashes;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A folder outside git. Its content is fingerprinted and not stored, so nothing can be restored.
 */
public final class PlainFolder implements Workspace {
  private static final int MAX_FILES = 100_000;

  /** After this many bytes have been read, files are compared only by size and time. */
  private static final long MAX_HASHED_BYTES = 64 << 20;

  private static final int LISTINGS_KEPT = 3;

  /** Generated folders, which never count as work. Outside git, no .gitignore excludes them. */
  private static final Set<String> GENERATED =
      Set.of(".git", "node_modules", "__pycache__", ".pytest_cache", ".venv", ".gradle");

  private final Path folder;
  private final Exclusions exclusions;
  private final LinkedHashMap<String, Map<String, String>> listings = new LinkedHashMap<>();

  public PlainFolder(Path folder, Exclusions exclusions) {
    this.folder = folder;
    this.exclusions = exclusions;
  }

  @Override
  public synchronized String tree(Map<String, String> artifacts) {
    if (!Files.isDirectory(folder)) {
      throw Refusal.failed(folder + " is gone", "Restore the folder, then resume.");
    }
    var listing = new TreeMap<String, String>();
    long hashed = 0;
    for (Map.Entry<String, BasicFileAttributes> file : files().entrySet()) {
      BasicFileAttributes attributes = file.getValue();
      if (!Fingerprints.isArtifact(artifacts, folder, file.getKey())
          && !exclusions.excludes(folder, file.getKey(), attributes.size())) {
        hashed += Math.min(attributes.size(), Exclusions.MAX_UNTRACKED_BYTES);
        listing.put(
            file.getKey(),
            hashed <= MAX_HASHED_BYTES
                ? Fingerprints.of(folder.resolve(file.getKey()))
                : Fingerprints.of(attributes));
      }
    }
    String tree = Hashes.sha256(listing.toString().getBytes(UTF_8));
    listings.putLast(tree, listing);
    if (listings.size() > LISTINGS_KEPT) {
      listings.pollFirstEntry();
    }
    return tree;
  }

  @Override
  public synchronized List<Change> changes(String from, String to) {
    Map<String, String> before = listings.get(from);
    Map<String, String> after = listings.get(to);
    return before == null || after == null ? List.of() : Fingerprints.changes(before, after);
  }

  private SortedMap<String, BasicFileAttributes> files() {
    var files = new TreeMap<String, BasicFileAttributes>();
    try {
      Files.walkFileTree(
          folder,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(
                Path directory, BasicFileAttributes attributes) {
              boolean skip =
                  !directory.equals(folder)
                      && (GENERATED.contains(String.valueOf(directory.getFileName()))
                          || exclusions.isRallishState(folder, directory));
              return skip ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (!attributes.isOther()) {
                files.put(folder.relativize(file).toString(), attributes);
              }
              if (files.size() > MAX_FILES) {
                throw Refusal.invalid(
                    folder
                        + " has more than "
                        + Words.count(MAX_FILES, "file")
                        + ", too many to watch without git",
                    "Name a smaller folder with --repo, or run git init there.");
              }
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) {
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }
}
