package dev.rallish.platform.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.files.RealPaths;
import java.net.URLDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A repository's address without scheme, credentials, port or {@code .git}. It is the same for
 * every way of reaching the repository.
 *
 * @param key such as {@code github.com/acme/web}, or a path on this machine
 */
public record RepositoryUrl(String key) {
  private static final int MAX_CHARS = 4_000;

  /** A password may contain a slash or an at sign. */
  private static final Pattern WITH_SCHEME =
      Pattern.compile(
          "(?i)[a-z][a-z0-9+.-]*://(?:[^/]*:.*@|[^/]*@)?(\\[[0-9a-f:]+]|\\w[\\w.-]*)(?::\\d*)?/([^?#]*).*");

  private static final Pattern SCP =
      Pattern.compile("(?:[^/]*@)?(\\[[0-9a-f:]+]|\\w[\\w.-]*):(?!//|:)([^?#@]*)");

  /** A key as rallish prints it. People may type it as an address. */
  private static final Pattern BARE = Pattern.compile("(\\w[\\w-]*\\.[\\w.-]+)/([^?#@]*)");

  private static final String AZURE = "dev.azure.com";
  private static final String OLD_AZURE = ".visualstudio.com";

  /** Empty if it names no repository. A relative path starts at {@code base}. */
  public static Optional<RepositoryUrl> parse(String typed, Path base) {
    String url = typed.strip();
    if (url.isEmpty()
        || url.length() > MAX_CHARS
        || url.startsWith("-")
        || url.chars().anyMatch(Character::isISOControl)) {
      return Optional.empty();
    }
    if (url.startsWith("file://")) {
      return onDisk(decoded(url.replaceFirst("^file://[^/]*", "")), base);
    }
    return Stream.of(WITH_SCHEME, SCP, BARE)
        .map(form -> form.matcher(url))
        .filter(Matcher::matches)
        .findFirst()
        .map(parts -> onHost(parts.group(1).toLowerCase(Locale.ROOT), parts.group(2)))
        .orElseGet(() -> url.matches("[^/]*[:@].*") ? Optional.empty() : onDisk(url, base));
  }

  /**
   * Whether the text is already normalized. A key's host may have no dot, so not every key can be
   * parsed.
   */
  public static boolean isKey(String text) {
    return text.equals(withoutGitSuffix(text))
        && !text.matches("(?s)[^/\\[]*[:@].*")
        && (text.startsWith("/") || text.equals(text.toLowerCase(Locale.ROOT)));
  }

  private static Optional<RepositoryUrl> onDisk(String path, Path base) {
    try {
      return Optional.of(
              new RepositoryUrl(withoutGitSuffix(RealPaths.of(base.resolve(path)).toString())))
          .filter(url -> !url.key.isEmpty());
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  private static Optional<RepositoryUrl> onHost(String host, String written) {
    String path =
        withoutGitSuffix(
            decoded(written).toLowerCase(Locale.ROOT).replaceAll("/+", "/").replaceFirst("^/", ""));
    if (path.isEmpty()) {
      return Optional.empty();
    }
    if (host.equals("ssh." + AZURE) || host.equals("vs-ssh" + OLD_AZURE)) {
      return azure(path.replaceFirst("^v3/", ""));
    }
    if (host.endsWith(OLD_AZURE)) {
      return azure(host.replace(OLD_AZURE, "/") + path.replaceFirst("^defaultcollection/", ""));
    }
    return host.equals(AZURE)
        ? azure(path)
        : Optional.of(
            new RepositoryUrl(
                host.replaceFirst("^(www|ssh|altssh)\\.(?=(github|gitlab)\\.com$)", "")
                    + "/"
                    + path));
  }

  /** An Azure URL may omit the project when the repository has the same name. */
  private static Optional<RepositoryUrl> azure(String path) {
    return Optional.of(
        new RepositoryUrl(
            AZURE
                + "/"
                + path.replaceFirst("^([^/]+)/_git/([^/]+)$", "$1/$2/$2").replace("/_git/", "/")));
  }

  private static String withoutGitSuffix(String path) {
    return path.replaceFirst("/?(\\.git)?/?$", "");
  }

  private static String decoded(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return text;
    }
  }
}
