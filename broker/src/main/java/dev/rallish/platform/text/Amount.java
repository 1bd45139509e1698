package dev.rallish.platform.text;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people type them. */
public final class Amount {
  // No commas: 1,500 is fifteen hundred to some and one and a half to others.
  private static final Pattern FORM =
      Pattern.compile("([-+]?(?:\\d[\\d_]{0,23}(?:\\.\\d{1,12})?|\\.\\d{1,12}))([kKmM]?)");

  private Amount() {}

  /** Reads {@code 20}, {@code 0.5}, {@code 400_000}, {@code 400k} and {@code 1.5M}. */
  public static Optional<BigDecimal> parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      return Optional.empty();
    }
    int zeros = form.group(2).isEmpty() ? 0 : form.group(2).equalsIgnoreCase("k") ? 3 : 6;
    return Optional.of(new BigDecimal(form.group(1).replace("_", "")).movePointRight(zeros));
  }

  /** Like {@link #parse}, for a whole number. */
  public static Optional<Long> parseWhole(String text) {
    try {
      return parse(text).map(BigDecimal::longValueExact);
    } catch (ArithmeticException e) {
      return Optional.empty();
    }
  }
}
