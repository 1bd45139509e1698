package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * A squad of mesh.json as it is written. One that is wrong must not hide the others.
 *
 * @param source a URL, or the path of a local one
 */
record Peer(String name, String zone, String source, String ref, String syncTo, String auth) {
  static final String REMOTES = ".mesh/remotes";
  static final String SUMMARY = "SUMMARY.md";
  static final int MAX_SUMMARY_BYTES = 256 << 10;

  /** How a peer is reached. */
  enum Zone {
    LOCAL,
    REMOTE_TRUSTED,
    REMOTE_OPAQUE
  }

  boolean is(Zone wanted) {
    return zone.equalsIgnoreCase(Json.word(wanted).replace('_', '-'));
  }

  Zone checkedZone() {
    return Arrays.stream(Zone.values())
        .filter(this::is)
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "its zone is \"" + Spelling.shown(zone) + "\"",
                    "It can be local, remote-trusted or remote-opaque."));
  }

  /** The folder of its copy. Anywhere else, a SUMMARY.md could be one of the user's own. */
  String folder() {
    Spelling.name(name);
    String folder =
        syncTo.isEmpty()
            ? REMOTES + "/" + name
            : syncTo.replace('\\', '/').replaceFirst("^\\./", "").replaceFirst("/$", "");
    if (!folder.startsWith(REMOTES + "/")
        || !Spelling.isName(folder.substring(REMOTES.length() + 1))) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "its sync_to, " + Spelling.shown(syncTo) + ", is not a folder right under " + REMOTES,
          "Use " + REMOTES + "/" + name + ".");
    }
    return folder;
  }

  /** From a repository of several squads, from the peer's own, or from its .mesh folder. */
  String summaryIn(Shelf shelf) {
    return shelf
        .first(
            Stream.of(name + "/", "squads/" + name + "/", ".mesh/", "")
                .map(folder -> folder + SUMMARY)
                .toList(),
            MAX_SUMMARY_BYTES)
        .orElseThrow(
            () ->
                Refusal.failed(
                    Spelling.shown(source) + " has no " + SUMMARY + " of it",
                    "Check the source, or wait until it has published."));
  }
}
