package dev.rallish.platform.home;

import dev.rallish.platform.text.Resources;

/** This program's version. */
public final class Version {
  private static final String RELEASE = Resources.text(Version.class, "version.txt").strip();

  private Version() {}

  /**
   * The release, and the build that the launcher names, so that a rebuilt checkout counts as new.
   */
  public static String current() {
    String build = System.getProperty("rallish.build");
    return build == null ? RELEASE : RELEASE + "+" + build;
  }
}
