package dev.rallish.platform.home;

import dev.rallish.platform.text.Resources;

/** This program's version. */
public final class Version {
  private static final String RELEASE = Resources.text(Version.class, "version.txt").strip();

  private Version() {}

  /**
   * The release, plus the build id from the launcher, so that a rebuilt checkout counts as a new
   * version.
   */
  public static String current() {
    String build = System.getProperty("rallish.build");
    return build == null ? RELEASE : RELEASE + "+" + build;
  }
}
