package dev.rallish.repo.team.files;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Normalizes members' names, which people write in bold, with emoji and in any case. */
public final class Names {
  private static final Pattern DECORATION =
      Pattern.compile(
          "[\\p{IsExtended_Pictographic}\\p{IsEmoji_Modifier}\\p{So}\\p{Cf}\\p{Cc}\\x{FE0F}\\x{20E3}*]");
  private static final Pattern NOT_A_LETTER = Pattern.compile("[^\\p{L}\\p{M}\\p{N}]+");
  private static final int MAX_SLUG_CHARS = 40;

  private Names() {}

  /** Removes emoji and other decoration. */
  public static String plain(String written) {
    return DECORATION
        .matcher(Normalizer.normalize(written, Normalizer.Form.NFC))
        .replaceAll("")
        .strip();
  }

  /** Returns a key that is equal for all spellings of a name or heading. */
  public static String key(String written) {
    return NOT_A_LETTER.matcher(plain(written).toLowerCase(Locale.ROOT)).replaceAll(" ").strip();
  }

  /**
   * Returns a name for a file or a ref. Letters of every script are kept, so two Korean names stay
   * different.
   */
  public static String slug(String written) {
    String slug = key(written).replace(' ', '-');
    int end =
        slug.offsetByCodePoints(0, Math.min(MAX_SLUG_CHARS, slug.codePointCount(0, slug.length())));
    return slug.isEmpty() ? "unnamed" : slug.substring(0, end).replaceFirst("-$", "");
  }
}
