package dev.rallish.contract;

import java.util.List;

/**
 * What an import did.
 *
 * @param format "ergo" or "beads"
 * @param added the ids of the new tasks and epics
 * @param alreadyThere how many tasks the board already had from an earlier import. They are not
 *     changed
 */
public record ImportReport(
    String format, List<String> added, int alreadyThere, List<Omission> notCarriedOver) {

  /**
   * Something that the board cannot store, or stores differently.
   *
   * @param ids the other tool's ids of the affected tasks
   */
  public record Omission(String what, List<String> ids) {}
}
