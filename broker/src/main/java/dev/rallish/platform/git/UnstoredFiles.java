package dev.rallish.platform.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The files that are watched but not stored: untracked files that look secret or are huge, and the
 * files of submodules and nested repositories. A change to them invalidates tests and approvals
 * like any other change. So their fingerprints are part of the tree's id: "GIT_TREE" or
 * "GIT_TREE-LISTING".
 */
public final class UnstoredFiles {
  private final Path folder;

  UnstoredFiles(Path scratch) {
    this.folder = scratch.resolve("unsaved");
  }

  /** The git tree within a tree's id. */
  public static String storedPartOf(String tree) {
    return tree.split("-", 2)[0];
  }

  String treeId(String gitTree, Map<String, String> listing) {
    if (listing.isEmpty()) {
      return gitTree;
    }
    String json = Json.write(new TreeMap<>(listing));
    String name = Hashes.sha256(json.getBytes(UTF_8)).substring(0, 16);
    try {
      if (!PrivateFiles.read(folder.resolve(name)).equals(Optional.of(json))) {
        PrivateFiles.write(Files.createDirectories(folder).resolve(name), json);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return gitTree + "-" + name;
  }

  /**
   * The secret-looking paths that were tracked at the first call, which is at the session's start.
   */
  List<String> trackedFromTheStart(List<String> secrets) {
    Path record = folder.resolve("tracked-secrets");
    try {
      if (Files.notExists(record)) {
        Files.createDirectories(folder);
        PrivateFiles.write(record, Json.write(secrets));
      }
      return List.of(JsonFile.find(record, String[].class).orElseThrow());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The fingerprints by path. */
  Map<String, String> fingerprintsIn(String tree) {
    var listing = new TreeMap<String, String>();
    int dash = tree.indexOf('-');
    if (dash >= 0) {
      JsonFile.find(folder.resolve(tree.substring(dash + 1)), StringMap.class)
          .ifPresent(saved -> listing.putAll(saved.entries()));
    }
    return listing;
  }
}
