package dev.rallish.platform.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The files that the user has trusted. Each line is a hash of a path and its content, so an edited
 * file is no longer trusted.
 */
public record TrustStore(Home home) {
  /** Each grant rewrites the file. */
  private static final Object WRITE_LOCK = new Object();

  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");
  private static final String FIX =
      "Delete it. Then, in each repository that you trust, run: rallish trust";

  public boolean isTrusted(Path file, String content) {
    return lines().contains(hash(file, content));
  }

  public void grant(Path file, Collection<String> contents) {
    synchronized (WRITE_LOCK) {
      Set<String> lines = lines();
      if (lines.addAll(contents.stream().map(content -> hash(file, content)).toList())) {
        try {
          PrivateFiles.write(home.trustFile(), String.join("\n", lines) + "\n");
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  private Set<String> lines() {
    var lines = new LinkedHashSet<String>();
    PrivateFiles.readRecord(home.trustFile(), FIX)
        .ifPresent(text -> text.lines().filter(line -> !line.isBlank()).forEach(lines::add));
    if (!lines.stream().allMatch(HASH.asMatchPredicate())) {
      throw PrivateFiles.damaged(home.trustFile(), FIX);
    }
    return lines;
  }

  private static String hash(Path file, String content) {
    return Hashes.sha256((file + "\0" + content).getBytes(UTF_8));
  }
}
