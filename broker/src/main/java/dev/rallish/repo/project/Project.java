package dev.rallish.repo.project;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A registered repository.
 *
 * @param origin the repository's address without credentials, such as {@code github.com/acme/web}
 */
public record Project(String name, String path, @Nullable String origin) {
  public Project {
    requireNonNull(name);
    requireNonNull(path);
  }

  public Path folder() {
    return Path.of(path);
  }

  boolean matchesOrigin(String typed) {
    return origin != null
        && typed.contains("/")
        && (origin.equalsIgnoreCase(typed)
            || origin.endsWith("/" + typed.toLowerCase(Locale.ROOT)));
  }
}
