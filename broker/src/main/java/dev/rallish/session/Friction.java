package dev.rallish.session;

/**
 * Signs that a session goes nowhere, counted since it started or was resumed.
 *
 * @param quietTurns in a row that changed neither the tree, the scratchpad nor the role's report
 */
public record Friction(int quietTurns, int rejections) {
  static final Friction NONE = new Friction(0, 0);

  Friction after(boolean quiet, boolean rejected) {
    return new Friction(quiet ? quietTurns + 1 : 0, rejected ? rejections + 1 : rejections);
  }
}
