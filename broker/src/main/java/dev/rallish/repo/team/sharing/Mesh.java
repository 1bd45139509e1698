package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A team's peers: reads the summaries that they published, and publishes the team's own summary.
 */
public final class Mesh {
  private static final String OWN_SUMMARY = ".mesh/" + MeshPeer.SUMMARY;

  private final MeshFile file;
  private final SourceResolver resolver;

  /**
   * The folders that may contain our summary. After a team has moved, the summary is still in the
   * old folder.
   */
  private final List<FolderFileSource> summaryFolders;

  private final PeerCache copies;

  private Mesh(TeamPlace place, MeshFile file) {
    this.file = file;
    this.resolver = SourceResolver.of(place);
    // A shared team writes nothing into the repository.
    boolean shared = place.kind() == TeamPlace.Kind.SHARED;
    var team = new FolderFileSource(place.folder().root());
    var project = new FolderFileSource(resolver.project());
    this.summaryFolders = shared ? List.of(team, project) : List.of(project, team);
    this.copies = new PeerCache(shared ? team : new FolderFileSource(resolver.main()));
  }

  /** Empty if there is no mesh.json. */
  public static Optional<Mesh> of(TeamPlace place) {
    return MeshFile.of(place).map(file -> new Mesh(place, file));
  }

  public static Mesh require(TeamPlace place) {
    return of(place)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no mesh.json in "
                        + SourceResolver.project(place)
                        + " or "
                        + place.folder().root(),
                    "Write one. " + MeshFile.FORM));
  }

  /** Lists the peers without using the network. */
  public List<PeerView> list() {
    return peers().stream().map(peer -> view(peer, false)).toList();
  }

  /** Fetches each peer's summary. If a fetch fails, the last good copy is kept. */
  public List<PeerView> sync() {
    return peers().stream().map(peer -> view(peer, true)).toList();
  }

  /**
   * Allows sending this peer's token to the host that mesh.json names now. Returns a confirmation
   * message.
   */
  public String trust(String name) throws IOException {
    MeshPeer peer =
        squad(name)
            .filter(
                each ->
                    each.is(MeshPeer.Zone.REMOTE_OPAQUE) && each.auth().equalsIgnoreCase("bearer"))
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "no opaque peer named "
                            + SourceSyntax.forDisplay(name)
                            + " asks for a token",
                        "See: rallish team mesh list"));
    SourceSyntax.requireName(name);
    PeerToken peerToken = peerToken(peer);
    peerToken.allow();
    return "$"
        + peerToken.variable()
        + " may be sent to "
        + SummaryDownloader.origin(peerToken.source())
        + ".";
  }

  /**
   * Pushes our summary to our folder of the mesh's repository.
   *
   * @param as our squad's name, instead of the name from mesh.json or the folder
   * @param summary the file to publish instead of {@code .mesh/SUMMARY.md}
   */
  public Publication publish(Optional<String> as, Optional<Path> summary) throws IOException {
    MeshPeer squadToPublish = ownSquad(SourceSyntax.requireName(as.orElseGet(this::ownName)));
    String text =
        summary
            .map(path -> TextFile.read(path, MeshPeer.MAX_SUMMARY_BYTES))
            .or(
                () ->
                    summaryFolders.stream()
                        .flatMap(
                            each -> each.read(OWN_SUMMARY, MeshPeer.MAX_SUMMARY_BYTES).stream())
                        .findFirst())
            .filter(written -> !written.isBlank())
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        summary.orElseGet(() -> summaryFolders.getFirst().path(OWN_SUMMARY))
                            + " is missing or empty",
                        "Write there what the other squads should know."));
    try (var remote =
        GitRemote.open(resolver, resolver.address(squadToPublish.source()), GitRemote.TIMEOUT)) {
      return Publication.publish(remote, squadToPublish, text);
    }
  }

  private String ownName() {
    return file.listedAs(
        file.self().isEmpty() ? String.valueOf(resolver.main().getFileName()) : file.self());
  }

  private List<MeshPeer> peers() {
    String self = ownName();
    return file.squads().stream().filter(squad -> !squad.name().equals(self)).toList();
  }

  private Optional<MeshPeer> squad(String name) {
    return file.squads().stream().filter(squad -> squad.name().equals(name)).findFirst();
  }

  /**
   * A peer's source may be its own project, which we must not push to. So the target is never
   * guessed.
   */
  private MeshPeer ownSquad(String name) {
    return squad(name)
        .filter(squad -> squad.is(MeshPeer.Zone.REMOTE_TRUSTED))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "mesh.json has no remote-trusted squad named " + name + " to publish as",
                    "List our own squad with the mesh's repository as its source, and name it in \"self\" or with --as. "
                        + MeshFile.FORM));
  }

  private PeerView view(MeshPeer peer, boolean sync) {
    try {
      requireOwnFolder(peer);
      MeshPeer.Zone zone = peer.checkedZone();
      try {
        return current(peer, zone, sync);
      } catch (Refusal | IOException | UncheckedIOException e) {
        String copy = copies.read(peer).orElse(null);
        return copy == null
            ? view(peer, Freshness.UNAVAILABLE, "", SourceSyntax.warning(e))
            : view(
                peer,
                Freshness.STALE,
                copy,
                SourceSyntax.warning(e) + " Its last good copy is used.");
      }
    } catch (Refusal | InvalidPathException e) {
      return view(peer, Freshness.UNAVAILABLE, "", SourceSyntax.warning(e));
    }
  }

  private PeerView current(MeshPeer peer, MeshPeer.Zone zone, boolean sync) throws IOException {
    String summary =
        sync || zone == MeshPeer.Zone.LOCAL
            ? fetch(peer, zone)
            : copies
                .read(peer)
                .orElseThrow(
                    () -> Refusal.failed("it has not been fetched", "Run: rallish team mesh sync"));
    if (summary.isBlank()) {
      throw Refusal.failed("its " + MeshPeer.SUMMARY + " is empty", "Wait until it has published.");
    }
    if (sync) {
      copies.save(peer, summary);
    }
    return view(peer, Freshness.OK, summary);
  }

  /** Two peers must not share a folder, or one peer's summary would appear as the other's. */
  private void requireOwnFolder(MeshPeer peer) {
    String folder = peer.folder();
    for (MeshPeer earlier : peers().subList(0, peers().indexOf(peer))) {
      if (folderOf(earlier).equalsIgnoreCase(folder)) {
        throw Refusal.invalid(
            folder + " is the folder of " + earlier.name(), "Give each squad its own sync_to.");
      }
    }
  }

  private static String folderOf(MeshPeer peer) {
    try {
      return peer.folder();
    } catch (Refusal reportedForThatPeer) {
      return "";
    }
  }

  private String fetch(MeshPeer peer, MeshPeer.Zone zone) throws IOException {
    return switch (zone) {
      case LOCAL -> peer.summaryIn(new FolderFileSource(resolver.resolve(peer.source())));
      case REMOTE_TRUSTED -> {
        String ref = SourceSyntax.requireRef(peer.ref());
        try (var remote =
            GitRemote.open(resolver, resolver.address(peer.source()), GitRemote.TIMEOUT)) {
          yield peer.summaryIn(remote.files(ref));
        }
      }
      case REMOTE_OPAQUE -> {
        PeerToken peerToken = peerToken(peer);
        yield new SummaryDownloader(resolver.user().environment(), SummaryDownloader.TIMEOUT)
            .text(peerToken.source(), peerToken.token());
      }
    };
  }

  private PeerToken peerToken(MeshPeer peer) {
    return new PeerToken(peer, SummaryDownloader.https(peer.source()), resolver.user());
  }

  private PeerView view(MeshPeer peer, Freshness state, String summary, String... warnings) {
    String name = SourceSyntax.forDisplay(peer.name());
    Optional<Path> copy =
        state == Freshness.UNAVAILABLE
            ? Optional.empty()
            : Optional.of(copies.file(peer)).filter(Files::isRegularFile);
    return new PeerView(
        name,
        SourceSyntax.forDisplay(peer.zone()),
        SourceSyntax.forDisplay(peer.source()),
        state,
        copy.map(Path::toString).orElse(null),
        copy.map(path -> Instant.ofEpochSecond(path.toFile().lastModified() / 1000)).orElse(null),
        summary,
        Arrays.stream(warnings).map(warning -> "Peer \"" + name + "\": " + warning).toList());
  }
}
