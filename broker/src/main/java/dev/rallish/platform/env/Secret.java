package dev.rallish.platform.env;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A text to search for. The part from {@code from} to {@code to} is masked. */
record Secret(String text, int from, int to) {
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)KEY|TOKEN|SECRET|PASSW|CREDENTIAL|AUTH(?!OR)|_PAT$");

  /** These variables contain ordinary words, such as the type or location of a secret. */
  private static final Pattern HARMLESS_NAME =
      Pattern.compile(
          "(?i).*_(MODE|TYPE|METHOD|PROVIDER|BACKEND|NAME|USER|USERNAME|ENABLED|FILE|PATH|DIR|SOCK)");

  /** A short value, a number or a path. Masking these would damage too much ordinary text. */
  private static final Pattern HARMLESS_VALUE =
      Pattern.compile("(?s).{0,7}|\\d+|/[\\w.-]+/[\\w./-]+");

  /**
   * A password may contain an unescaped slash or at sign. Digits followed by a slash are a port.
   */
  private static final Pattern AFTER_USER =
      Pattern.compile("://[^\\s/:\\[]*+(:(?!\\d++[/,;?])(\\S{1,4096}?)@)(?![^\\s/?,@]*+@)");

  private static final Pattern IN_QUERY =
      Pattern.compile("(?i)[?&;]((?:password|passwd|pwd)=([^\\s&;]++))");

  /** The secrets in a variable. */
  static Stream<Secret> in(String name, String value) {
    boolean secret = SECRET_NAME.matcher(name).find() && !HARMLESS_NAME.matcher(name).matches();
    // A proxy is often given without a scheme.
    boolean bareProxy = name.toUpperCase(Locale.ROOT).endsWith("_PROXY") && !value.contains("://");
    return Stream.concat(
        secret ? anywhere(value) : Stream.empty(), inUrls(bareProxy ? "://" + value : value));
  }

  private static Stream<Secret> inUrls(String value) {
    return value.contains("://")
        ? Stream.of(AFTER_USER, IN_QUERY)
            .flatMap(form -> form.matcher(value).results())
            .flatMap(found -> password(found, value))
        : Stream.empty();
  }

  /**
   * A password is always masked inside a URL. It is also masked elsewhere, unless it is short or
   * appears in the rest of the URL, as in postgres://postgres:postgres@db.
   */
  private static Stream<Secret> password(MatchResult found, String url) {
    String password = found.group(2);
    var inPlace =
        new Secret(found.group(1), found.start(2) - found.start(1), found.end(2) - found.start(1));
    boolean ordinary = url.replace(found.group(1), " ").contains(password);
    return Stream.concat(
        Stream.of(inPlace),
        ordinary
            ? Stream.empty()
            : Stream.of(password, decoded(password)).flatMap(Secret::anywhere));
  }

  private static String decoded(String password) {
    try {
      return URLDecoder.decode(password.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException notAnEscape) {
      return password;
    }
  }

  private static Stream<Secret> anywhere(String value) {
    return Stream.of(value.strip())
        .filter(text -> !HARMLESS_VALUE.matcher(text).matches())
        .map(text -> new Secret(text, 0, text.length()));
  }

  /** The start of the longest ending of {@code shown} that is a prefix of this secret. */
  int startOfPrefixIn(String shown) {
    int start = Math.max(0, shown.length() - text.length());
    while (start < shown.length() && !shown.regionMatches(start, text, 0, shown.length() - start)) {
      start++;
    }
    return start;
  }
}
