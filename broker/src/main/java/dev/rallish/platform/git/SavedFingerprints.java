package dev.rallish.platform.git;

import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.Json;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A list of a checkout's files with their fingerprints. It is saved in the git folder, so it
 * survives a crash.
 */
public record SavedFingerprints(Path checkout, Path file) {
  public boolean exists() {
    return Files.exists(file);
  }

  public Map<String, String> read() {
    var fingerprints = new TreeMap<String, String>();
    JsonFile.find(file, StringMap.class).ifPresent(saved -> fingerprints.putAll(saved.entries()));
    return fingerprints;
  }

  public void add(Collection<String> paths) throws IOException {
    Map<String, String> fingerprints = read();
    paths.forEach(path -> fingerprints.put(path, Fingerprints.of(checkout.resolve(path))));
    PrivateFiles.write(file, Json.write(fingerprints));
  }

  /** The files that have not changed since they were added. */
  public Set<String> unchanged() {
    Map<String, String> fingerprints = read();
    return fingerprints.keySet().stream()
        .filter(path -> Fingerprints.isArtifact(fingerprints, checkout, path))
        .collect(toSet());
  }

  public void clear() throws IOException {
    Files.deleteIfExists(file);
  }
}
