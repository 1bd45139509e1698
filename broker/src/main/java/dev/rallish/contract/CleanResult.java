package dev.rallish.contract;

import java.util.List;

/** What a clean-up removed, and what it kept. */
public record CleanResult(List<String> removed, List<Kept> kept) {
  /** A worktree that was not removed. */
  public record Kept(String name, String folder, String why) {}
}
