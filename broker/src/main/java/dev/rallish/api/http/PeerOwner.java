package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.security.auth.module.UnixSystem;
import dev.rallish.adapters.process.Executables;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Asks the operating system whether the other end of a loopback connection belongs to this user.
 */
final class PeerOwner {
  private static final Path PROC_NET = Path.of("/proc/net");
  private static final Duration LSOF_TIMEOUT = Duration.ofSeconds(5);

  private PeerOwner() {}

  /** Returns false also if the system cannot find the owner. */
  static boolean isSelf(InetSocketAddress peer, InetSocketAddress local) {
    try {
      if (Files.isReadable(PROC_NET.resolve("tcp"))) {
        String uid = Files.getAttribute(Path.of("/proc/self"), "unix:uid").toString();
        return listed("tcp", peer, local, uid) || listed("tcp6", peer, local, uid);
      }
      return byLsof(peer, local);
    } catch (IOException | UncheckedIOException e) {
      return false;
    }
  }

  /**
   * Returns whether the peer belongs to another user. Returns false if the system cannot find the
   * owner. Also returns false for root, which relays connections for containers and can read the
   * home folder anyway.
   */
  static boolean isOther(InetSocketAddress peer, InetSocketAddress local) {
    try {
      return !isSelf(peer, local)
          && (Files.isReadable(PROC_NET.resolve("tcp"))
              ? !listed("tcp", peer, local, "0") && !listed("tcp6", peer, local, "0")
              : lsof().isPresent());
    } catch (IOException | UncheckedIOException e) {
      return true;
    }
  }

  private static Optional<Path> lsof() {
    return Executables.find("lsof", Map.of("PATH", "/usr/sbin:/usr/bin"), Path.of("/"));
  }

  private static boolean listed(
      String table, InetSocketAddress peer, InetSocketAddress local, String uid)
      throws IOException {
    try (Stream<String> rows = Files.lines(PROC_NET.resolve(table), ISO_8859_1)) {
      return ownedIn(rows, peer, local, uid);
    }
  }

  /** A row is "sl local remote state queues timer retransmits uid timeout inode ...". */
  static boolean ownedIn(
      Stream<String> rows, InetSocketAddress peer, InetSocketAddress local, String uid) {
    String from = hex(peer);
    String to = hex(local);
    return rows.filter(row -> row.contains(from))
        .map(row -> row.strip().split("\\s+"))
        // A socket that its process has closed has no inode and shows uid 0, whoever opened it.
        .anyMatch(
            row ->
                row.length > 9
                    && matchesAddress(row[1], from)
                    && matchesAddress(row[2], to)
                    && row[7].equals(uid)
                    && !row[9].equals("0"));
  }

  /** An IPv6 socket shows an IPv4 address in its mapped form. */
  private static boolean matchesAddress(String column, String address) {
    return column.equals(address)
        || column.equals("0".repeat(16) + hexWord(new byte[] {0, 0, -1, -1}) + address);
  }

  private static String hex(InetSocketAddress address) {
    return hexWord(address.getAddress().getAddress()) + String.format(":%04X", address.getPort());
  }

  private static String hexWord(byte[] bytes) {
    return String.format("%08X", ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).getInt());
  }

  static boolean byLsof(InetSocketAddress peer, InetSocketAddress local) throws IOException {
    Optional<Path> lsof = lsof();
    if (lsof.isEmpty()) {
      return false;
    }
    String uid = Long.toString(new UnixSystem().getUid());
    Process process =
        new ProcessBuilder(
                lsof.get().toString(), "-nP", "-a", "-u", uid, "-iTCP:" + peer.getPort(), "-Fn")
            .redirectError(Redirect.DISCARD)
            .start();
    CompletableFuture<Process> exit =
        process
            .onExit()
            .orTimeout(LSOF_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
            .exceptionally(_ -> process.destroyForcibly());
    try (BufferedReader lines = process.inputReader()) {
      boolean found = lines.lines().toList().contains("n" + text(peer) + "->" + text(local));
      return exit.join().onExit().join().exitValue() == 0 && found;
    }
  }

  private static String text(InetSocketAddress address) {
    return address.getAddress().getHostAddress() + ":" + address.getPort();
  }
}
