package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.text.Normalizer;
import java.util.regex.Pattern;

/**
 * Validates names, refs and addresses before they reach git or the file system, and formats them
 * for display.
 */
final class SourceSyntax {
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}._-]{0,63}");
  private static final Pattern REF =
      Pattern.compile("(?!.*\\.\\.)[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}._/+-]{0,199}");
  private static final Pattern URL =
      Pattern.compile("(?:https?|ssh|git)://(?!-|[^/]*@-)[^\\s\\p{Cc}]+");
  private static final Pattern SCP =
      Pattern.compile("(?:\\w[\\w.-]*+@)?\\w[\\w.-]++:(?![:-]|//)[^\\s\\p{Cc}]+");
  private static final Pattern CREDENTIALS =
      Pattern.compile("(?i)(?<=http://|https://)[^/\\s]+@|(?<=://)[^/\\s:]*+:[^/\\s]*@");
  private static final int MAX_SHOWN_CHARS = 600;

  private SourceSyntax() {}

  static boolean isName(String name) {
    return NAME.matcher(name).matches();
  }

  static String requireName(String name) {
    if (!isName(name)) {
      throw Refusal.invalid(
          "\"" + forDisplay(name) + "\" is not a valid name",
          "Use up to 64 letters, digits, dots, hyphens and underscores. Do not start with a dot or hyphen.");
    }
    return name;
  }

  /** macOS may store a letter and its accent as two characters, while a keyboard types one. */
  static String normalize(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }

  /** Validates a ref. An empty ref means the default branch. */
  static String requireRef(String ref) {
    if (!ref.isEmpty() && !REF.matcher(ref).matches()) {
      throw Refusal.invalid(
          "\"" + forDisplay(ref) + "\" is not a valid ref",
          "Name a branch or a tag, such as main.");
    }
    return ref;
  }

  /** Whether this is a network address, with a transport that cannot run an arbitrary program. */
  static boolean isRemote(String source) {
    return URL.matcher(source).matches() || SCP.matcher(source).matches();
  }

  static boolean hasCredentials(String source) {
    return CREDENTIALS.matcher(source).find();
  }

  /** Returns the text on one line, without the credentials or query of any URL in it. */
  static String forDisplay(String text) {
    return Clip.line(
        CREDENTIALS
            .matcher(Clip.head(text, 8 * MAX_SHOWN_CHARS))
            .replaceAll("")
            .replaceAll("(://[^\\s?]++)\\?\\S+", "$1"),
        MAX_SHOWN_CHARS);
  }

  /** Formats a failure and its fix as a warning. */
  static String warning(Exception failure) {
    Refusal refusal =
        switch (failure) {
          case Refusal own -> own;
          case IOException io -> DiskErrors.refusal(io);
          case UncheckedIOException io -> DiskErrors.refusal(requireNonNull(io.getCause()));
          default -> Refusal.failed(String.valueOf(failure.getMessage()), "Check the path.");
        };
    return forDisplay(String.valueOf(refusal.getMessage())).replaceFirst("\\.$", "")
        + ". "
        + refusal.hint();
  }
}
