package dev.rallish.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.sun.security.auth.module.UnixSystem;
import dev.rallish.api.http.TcpAuthenticator;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Amount;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.newsclub.net.unix.AFUNIXSocket;
import org.newsclub.net.unix.AFUNIXSocketAddress;

/** The address at which a daemon listens. */
sealed interface DaemonEndpoint {

  Socket connect() throws IOException;

  Map<String, String> headers();

  /**
   * Reads the address from the files in the home folder. They may be left over from a daemon that
   * was killed.
   */
  static Optional<DaemonEndpoint> of(Home home) {
    return PrivateFiles.read(home.socketFile())
        .<DaemonEndpoint>map(path -> new Unix(Path.of(path)))
        .or(
            () ->
                PrivateFiles.read(home.ownerKeyFile())
                    .flatMap(
                        key ->
                            PrivateFiles.read(home.portFile())
                                .flatMap(Amount::parseWhole)
                                .map(
                                    port ->
                                        new Tcp(
                                            port.intValue(),
                                            Map.of(TcpAuthenticator.OWNER_KEY_HEADER, key)))));
  }

  record Unix(Path path) implements DaemonEndpoint {
    @Override
    public Socket connect() throws IOException {
      AFUNIXSocket socket = open();
      // The client is about to send its whole environment.
      if (Home.UNIX && socket.getPeerCredentials().getUid() != new UnixSystem().getUid()) {
        socket.close();
        throw Refusal.failed(
            "the daemon at " + path + " belongs to another user",
            "Set RALLISH_HOME to a folder of your own.");
      }
      return socket;
    }

    /**
     * Preloads the native library, if the temporary folder is writable. The first connection
     * reports a failure.
     */
    static void loadLibrary() {
      if (canUnpack()) {
        var _ = AFUNIXSocket.isSupported();
      }
    }

    /** junixsocket unpacks its native library into a folder, and prints a trace if it cannot. */
    private static boolean canUnpack() {
      return Files.isWritable(Path.of(System.getProperty("java.io.tmpdir")));
    }

    private AFUNIXSocket open() throws IOException {
      if (!canUnpack()) {
        Path folder = requireNonNull(path.getParent());
        if (!Files.isWritable(folder)) {
          throw new FileSystemException(folder.toString(), null, "it is read-only here");
        }
        System.setProperty("org.newsclub.net.unix.library.tmpdir", folder.toString());
      }
      try {
        return AFUNIXSocket.connectTo(AFUNIXSocketAddress.of(path.toString().getBytes(UTF_8)));
      } catch (IllegalStateException e) {
        // This is how junixsocket says that a sandbox forbids the socket.
        throw new FileSystemException(
            path.toString(), null, requireNonNullElse(e.getCause(), e).getMessage());
      } catch (LinkageError e) {
        throw Refusal.failed(
            "the library for Unix sockets does not load here",
            "Use TCP: rallish config set unix_socket false, and end the daemon with kill.");
      }
    }

    @Override
    public Map<String, String> headers() {
      return Map.of();
    }
  }

  /** The CLI uses TCP only if the daemon has no socket. */
  record Tcp(int port, Map<String, String> headers) implements DaemonEndpoint {
    @Override
    public Socket connect() throws IOException {
      var socket = new Socket(InetAddress.ofLiteral("127.0.0.1"), port);
      socket.setTcpNoDelay(true);
      return socket;
    }
  }
}
