package dev.rallish.cli.ui;

/** What a key means. */
public enum Key {
  PREVIOUS,
  NEXT,
  TOGGLE,
  YES,
  NO,
  CLEAN,
  ENTER,
  BACK,
  LEAVE,
  INTERRUPT,
  OTHER
}
