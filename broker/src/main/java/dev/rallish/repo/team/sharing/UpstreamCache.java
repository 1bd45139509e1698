package dev.rallish.repo.team.sharing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Json;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Hashes;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * The last good copy of each upstream. Copies are kept in the rallish home, where every worktree
 * finds them and a cloned repository cannot add one. Each copy is one file, so a reader never sees
 * a partial sync.
 */
record UpstreamCache(TeamUser user) {
  record Copy(Instant syncedAt, InheritedContent share) {
    Copy {
      requireNonNull(syncedAt);
      requireNonNull(share);
    }
  }

  static Path folder(TeamUser user) {
    return user.home().root().resolve("sharing");
  }

  /** The home may not exist yet, and must also be private. */
  static Path createFolder(TeamUser user) throws IOException {
    PrivateFiles.createFolder(user.home().root());
    return PrivateFiles.createFolder(folder(user));
  }

  Optional<Copy> of(Upstream.Origin origin) {
    try {
      return PrivateFiles.read(file(origin)).map(json -> Json.read(json, Copy.class));
    } catch (UncheckedIOException damaged) {
      return Optional.empty();
    }
  }

  Copy save(Upstream.Origin origin, InheritedContent content) throws IOException {
    var copy = new Copy(Instant.now().truncatedTo(ChronoUnit.SECONDS), content);
    createFolder(user);
    PrivateFiles.write(file(origin), Json.write(copy));
    return copy;
  }

  private Path file(Upstream.Origin origin) {
    return folder(user).resolve(Hashes.sha256(Json.write(origin).getBytes(UTF_8)) + ".json");
  }
}
