package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * A squad from mesh.json, not yet validated, so that an invalid entry does not hide the others.
 *
 * @param source a URL, or a path for a local squad
 */
record MeshPeer(String name, String zone, String source, String ref, String syncTo, String auth) {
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
                    "its zone is \"" + SourceSyntax.forDisplay(zone) + "\"",
                    "It can be local, remote-trusted or remote-opaque."));
  }

  /**
   * Returns the folder for the peer's copy. Outside .mesh/remotes, a SUMMARY.md could be the user's
   * own file.
   */
  String folder() {
    SourceSyntax.requireName(name);
    String folder =
        syncTo.isEmpty()
            ? REMOTES + "/" + name
            : syncTo.replace('\\', '/').replaceFirst("^\\./", "").replaceFirst("/$", "");
    if (!folder.startsWith(REMOTES + "/")
        || !SourceSyntax.isName(folder.substring(REMOTES.length() + 1))) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "its sync_to, "
              + SourceSyntax.forDisplay(syncTo)
              + ", is not a folder directly under "
              + REMOTES,
          "Use " + REMOTES + "/" + name + ".");
    }
    return folder;
  }

  /**
   * Reads the summary from a repository of several squads, the peer's own repository, or its .mesh
   * folder.
   */
  String summaryIn(FileSource fileSource) {
    return fileSource
        .first(
            Stream.of(name + "/", "squads/" + name + "/", ".mesh/", "")
                .map(folder -> folder + SUMMARY)
                .toList(),
            MAX_SUMMARY_BYTES)
        .orElseThrow(
            () ->
                Refusal.failed(
                    SourceSyntax.forDisplay(source) + " has no " + SUMMARY + " for this peer",
                    "Check the source, or wait until it has published."));
  }
}
