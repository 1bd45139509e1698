package dev.rallish.platform.github;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.platform.git.RepositoryUrl;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A repository on GitHub, or on a GitHub Enterprise host. */
public record RepositorySlug(String host, String owner, String name) {
  private static final String DEFAULT_HOST = "github.com";
  private static final String PART = "(?!\\.+(?:/|$))[\\w.][\\w.-]*";
  private static final Pattern TYPED =
      Pattern.compile("(?:(\\w[\\w.-]*)/)?(" + PART + ")/(" + PART + ")");

  /** Parses {@code owner/name} or {@code host/owner/name}. A host without a dot is an ssh alias. */
  public static Optional<RepositorySlug> parse(String typed, Map<String, String> environment) {
    Matcher parts = TYPED.matcher(typed);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String host =
        requireNonNullElse(parts.group(1), "").replaceFirst("^(ssh|www)\\.(?=github\\.com$)", "");
    String defaultHost =
        Optional.ofNullable(environment.get("GH_HOST"))
            .filter(each -> !each.isBlank())
            .orElse(DEFAULT_HOST);
    return Optional.of(
        new RepositorySlug(
            host.contains(".") ? host : defaultHost, parts.group(2), parts.group(3)));
  }

  /**
   * Origin's repository. If origin's URL names no repository on a host, {@code GH_REPO} is used.
   */
  public static Optional<RepositorySlug> of(
      Optional<String> origin, Path root, Map<String, String> environment) {
    return origin
        .flatMap(url -> RepositoryUrl.parse(url, root))
        .flatMap(url -> parse(url.key(), environment))
        .or(() -> origin.flatMap(_ -> parse(environment.getOrDefault("GH_REPO", ""), environment)));
  }

  boolean isDefaultHost() {
    return host.equals(DEFAULT_HOST);
  }

  @Override
  public String toString() {
    return owner + "/" + name;
  }
}
