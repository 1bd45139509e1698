package dev.rallish.repo.team.sharing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.storage.TeamPlace;
import java.text.Normalizer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The content of mesh.json. rallish never writes it.
 *
 * @param self our own squad's name, or empty
 */
record MeshFile(String self, List<MeshPeer> squads) {
  static final String NAME = "mesh.json";
  static final String FORM =
      "The format is {\"self\": \"web\", \"squads\": {\"web\": {\"zone\": \"remote-trusted\", \"source\": \"GIT-URL\"}}}.";
  private static final int MAX_SQUADS = 64;

  /** Looks in the project's root, where Squad keeps the file, and then in the team folder. */
  static Optional<MeshFile> of(TeamPlace place) {
    return Stream.of(SourceResolver.project(place), place.checkout(), place.folder().root())
        .flatMap(folder -> new FolderFileSource(folder).read(NAME, LenientJson.MAX_BYTES).stream())
        .findFirst()
        .map(MeshFile::of);
  }

  static MeshFile of(String text) {
    JsonNode mesh = LenientJson.object(text, NAME, FORM);
    JsonNode squads = mesh.path("squads");
    if (!squads.isObject()) {
      throw Refusal.invalid(NAME + " has no object named \"squads\"", FORM);
    }
    if (squads.size() > MAX_SQUADS) {
      throw Refusal.invalid(NAME + " has more than " + MAX_SQUADS + " squads", "Remove some.");
    }
    return new MeshFile(
        LenientJson.stringField(mesh, "self"),
        squads.propertyStream().map(squad -> peer(squad.getKey(), squad.getValue())).toList());
  }

  /**
   * Returns the listed name that differs from this name only in spelling, if there is exactly one.
   * Otherwise returns this name.
   */
  String listedAs(String name) {
    List<String> alike =
        squads.stream().map(MeshPeer::name).filter(each -> key(each).equals(key(name))).toList();
    return alike.size() == 1 ? alike.getFirst() : name;
  }

  private static String key(String name) {
    return Names.key(Normalizer.normalize(name, Normalizer.Form.NFKC));
  }

  private static MeshPeer peer(String name, JsonNode squad) {
    return new MeshPeer(
        name,
        LenientJson.stringField(squad, "zone"),
        LenientJson.stringField(squad, squad.hasNonNull("path") ? "path" : "source"),
        LenientJson.stringField(squad, "ref"),
        LenientJson.stringField(squad, "sync_to"),
        LenientJson.stringField(squad, "auth"));
  }
}
