package dev.rallish.contract;

import java.util.List;

/**
 * What an import did.
 *
 * @param format "ergo" or "beads"
 * @param added the ids of the new tasks and epics
 * @param alreadyThere how many the board had from an earlier import, which are left as they are
 */
public record ImportReport(
    String format, List<String> added, int alreadyThere, List<Omission> notCarriedOver) {

  /**
   * Something that the board has no place for, or holds in another way.
   *
   * @param ids the tasks concerned, by the other tool's ids
   */
  public record Omission(String what, List<String> ids) {}
}
