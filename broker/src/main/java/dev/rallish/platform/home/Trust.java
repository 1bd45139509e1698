package dev.rallish.platform.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * What the user has trusted, as one hash of path and content per line. An edit withdraws the trust.
 */
public record Trust(Home home) {
  /** Each grant rewrites the file. */
  private static final Object WRITING = new Object();

  public boolean covers(Path file, String content) {
    return lines().contains(hash(file, content));
  }

  public void grant(Path file, Collection<String> contents) {
    synchronized (WRITING) {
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
    return new LinkedHashSet<>(PrivateFiles.read(home.trustFile()).orElse("").lines().toList());
  }

  private static String hash(Path file, String content) {
    return Hashes.sha256((file + "\0" + content).getBytes(UTF_8));
  }
}
