package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.PrivateFiles;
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
record PeerCopies(FolderShelf base) {
  Path file(Peer peer) {
    return base.path(peer.folder() + "/" + Peer.SUMMARY);
  }

  Optional<String> read(Peer peer) {
    return base.read(peer.folder() + "/" + Peer.SUMMARY, Peer.MAX_SUMMARY_BYTES);
  }

  void keep(Peer peer, String summary) throws IOException {
    Path file = file(peer);
    Path folder = requireNonNull(file.getParent());
    if (Files.exists(folder.resolve(".git"), LinkOption.NOFOLLOW_LINKS)) {
      throw Refusal.failed(
          folder + " is a git clone, which may contain work", "Move it away, or change sync_to.");
    }
    Path ignore = base.path(Peer.REMOTES + "/.gitignore");
    Files.createDirectories(folder);
    if (Files.notExists(ignore)) {
      PrivateFiles.write(ignore, "*\n");
    }
    PrivateFiles.write(file, summary);
  }
}
