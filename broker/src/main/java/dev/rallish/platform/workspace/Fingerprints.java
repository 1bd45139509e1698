package dev.rallish.platform.workspace;

import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Detects whether a file has changed, without storing it. */
public final class Fingerprints {
  /** The fingerprint of an artifact that test runs rewrite. It matches any content. */
  public static final String ANY = "*";

  private static final String ABSENT = "absent";

  private Fingerprints() {}

  /** Hashes a small file, so that writing the same content again is not a change. */
  public static String of(Path file) {
    try {
      BasicFileAttributes attributes =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      return attributes.isRegularFile() && attributes.size() <= Exclusions.MAX_UNTRACKED_BYTES
          ? Hashes.sha256(Files.readAllBytes(file)).substring(0, 32)
          : of(attributes);
    } catch (IOException e) {
      return ABSENT;
    }
  }

  /** Uses only the size and the modification time. */
  public static String of(BasicFileAttributes attributes) {
    return attributes.size() + "@" + attributes.lastModifiedTime();
  }

  /** Whether a test run made this file, and nobody has changed it since. */
  public static boolean isArtifact(Map<String, String> artifacts, Path folder, String path) {
    String known = artifacts.get(path);
    return known != null && (known.equals(ANY) || known.equals(of(folder.resolve(path))));
  }

  /** What differs between two listings of fingerprints by path. */
  public static List<Workspace.Change> changes(
      Map<String, String> before, Map<String, String> after) {
    return Stream.concat(before.keySet().stream(), after.keySet().stream())
        .distinct()
        .filter(path -> !Objects.equals(before.get(path), after.get(path)))
        .map(
            path ->
                new Workspace.Change(
                    path,
                    !before.containsKey(path)
                        ? Workspace.Kind.ADDED
                        : after.containsKey(path)
                            ? Workspace.Kind.MODIFIED
                            : Workspace.Kind.DELETED))
        .toList();
  }
}
