package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.TrustStore;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A peer's token, read from the variable that Squad's scripts use. A mesh.json chooses both the
 * variable and the host, so a cloned repository could ask for any token. The user must therefore
 * allow each pair.
 */
record PeerToken(MeshPeer peer, URI source, TeamUser user) {
  String variable() {
    return peer.name().toUpperCase(Locale.ROOT).replaceAll("[-.]", "_") + "_TOKEN";
  }

  void allow() throws IOException {
    PrivateFiles.createFolder(user.home().root());
    new TrustStore(user.home())
        .grant(Path.of(variable()), List.of(SummaryDownloader.origin(source)));
  }

  /** Returns the token, or empty if the peer needs none. */
  Optional<String> token() {
    if (peer.auth().isEmpty() || peer.auth().equalsIgnoreCase("none")) {
      return Optional.empty();
    }
    if (!peer.auth().equalsIgnoreCase("bearer")) {
      throw Refusal.invalid("its auth value is unknown", "It can be none or bearer.");
    }
    if (!new TrustStore(user.home())
        .isTrusted(Path.of(variable()), SummaryDownloader.origin(source))) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "mesh.json wants $" + variable() + " sent to " + SummaryDownloader.origin(source),
          "If the token is meant for that host, run: rallish team mesh sync --trust "
              + peer.name());
    }
    String token = user.environment().getOrDefault(variable(), "").strip();
    if (!token.matches("[!-~]+")) {
      throw Refusal.failed(variable() + " is not set to a token", "Export it, and sync again.");
    }
    return Optional.of(token);
  }
}
