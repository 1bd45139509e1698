package dev.rallish.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Amount;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The files that clients read to find the daemon. Only the holder of the daemon's lock may change
 * them.
 */
final class AddressFiles {

  private static final Logger LOG = System.getLogger(AddressFiles.class.getName());

  /** macOS allows 103 bytes, and Linux 106. */
  private static final int MAX_SOCKET_PATH_BYTES = 100;

  private static final String TEMP_FOLDER_PREFIX = "rallish-socket-";

  private final Home home;

  AddressFiles(Home home) {
    this.home = home;
  }

  /** Removes the files, whether this daemon or a killed daemon wrote them. */
  void delete() throws IOException {
    Optional<Path> socket =
        PrivateFiles.read(home.socketFile())
            .filter(path -> path.matches("/.*/" + TEMP_FOLDER_PREFIX + "\\d+/rallish\\.sock"))
            .map(Path::of);
    for (Path file :
        List.of(home.socketFile(), home.portFile(), home.ownerKeyFile(), home.defaultSocket())) {
      Files.deleteIfExists(file);
    }
    socket.ifPresent(AddressFiles::deleteTemporarySocket);
  }

  static void deleteTemporarySocket(Path socket) {
    Path folder = requireNonNull(socket.getParent());
    if (String.valueOf(folder.getFileName()).startsWith(TEMP_FOLDER_PREFIX)) {
      socket.toFile().delete();
      folder.toFile().delete();
    }
  }

  /** Returns a path in a private folder where a socket can be bound, or empty if there is none. */
  Optional<Path> socket() {
    try {
      if (home.defaultSocket().toString().getBytes(UTF_8).length <= MAX_SOCKET_PATH_BYTES
          && !home.isShared()
          && canBind(home.defaultSocket())) {
        return Optional.of(home.defaultSocket());
      }
      Path temporary = Files.createTempDirectory(TEMP_FOLDER_PREFIX).resolve("rallish.sock");
      if (canBind(temporary)) {
        return Optional.of(temporary);
      }
      deleteTemporarySocket(temporary);
    } catch (IOException e) {
      LOG.log(Level.WARNING, "No folder for the socket: {0}", e);
    }
    return Optional.empty();
  }

  private static boolean canBind(Path path) throws IOException {
    try (var channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      channel.bind(UnixDomainSocketAddress.of(path));
    } catch (IOException | UnsupportedOperationException e) {
      LOG.log(Level.INFO, "No socket at {0}: {1}", path, e);
      return false;
    }
    Files.delete(path);
    return true;
  }

  /** The port of the previous daemon. It is reused so that saved addresses stay valid. */
  Optional<Integer> lastPort() {
    return PrivateFiles.read(home.lastPortFile())
        .flatMap(Amount::parseWhole)
        .filter(port -> port > 0 && port <= 65_535)
        .map(Long::intValue);
  }

  /** Returns the token, which is created once and then reused. */
  String token() throws IOException {
    Optional<String> saved = PrivateFiles.read(home.tokenFile());
    if (saved.isEmpty() && Files.exists(home.tokenFile())) {
      LOG.log(Level.WARNING, "{0} is empty, so callers need the new token in it", home.tokenFile());
    }
    String token = saved.orElseGet(AddressFiles::secret);
    PrivateFiles.write(home.tokenFile(), token + "\n");
    return token;
  }

  /**
   * Writes the files. The socket's file is last, so a client that sees it knows that the other
   * files exist.
   */
  void publish(int port, @Nullable Path socket, @Nullable String ownerKey) throws IOException {
    PrivateFiles.write(home.lastPortFile(), port + "\n");
    PrivateFiles.writeCache(home.portFile(), port + "\n");
    if (ownerKey != null) {
      PrivateFiles.writeCache(home.ownerKeyFile(), ownerKey + "\n");
    }
    if (socket != null) {
      PrivateFiles.restrict(socket);
      PrivateFiles.writeCache(home.socketFile(), socket + "\n");
    }
  }

  static String secret() {
    byte[] bytes = new byte[32];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}
