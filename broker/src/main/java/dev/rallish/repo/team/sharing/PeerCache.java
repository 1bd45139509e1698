package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The peers' summaries under {@code .mesh/remotes}.
 *
 * @param base the folder that contains {@code .mesh}
 */
record PeerCache(FolderFileSource base) {
  Path file(MeshPeer peer) {
    return base.path(peer.folder() + "/" + MeshPeer.SUMMARY);
  }

  Optional<String> read(MeshPeer peer) {
    return base.read(peer.folder() + "/" + MeshPeer.SUMMARY, MeshPeer.MAX_SUMMARY_BYTES);
  }

  void save(MeshPeer peer, String summary) throws IOException {
    Path file = file(peer);
    Path folder = requireNonNull(file.getParent());
    if (Files.exists(folder.resolve(".git"), LinkOption.NOFOLLOW_LINKS)) {
      throw Refusal.failed(
          folder + " is a git clone, which may contain work", "Move it away, or change sync_to.");
    }
    Path ignore = base.path(MeshPeer.REMOTES + "/.gitignore");
    Files.createDirectories(folder);
    if (Files.notExists(ignore)) {
      PrivateFiles.write(ignore, "*\n");
    }
    PrivateFiles.write(file, summary);
  }
}
