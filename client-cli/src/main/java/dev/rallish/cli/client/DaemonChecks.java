package dev.rallish.cli.client;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Health;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.DoctorFinding;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.Version;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The doctor's checks of the daemon, its socket and its port. They start the daemon if needed. */
public final class DaemonChecks {
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final String RESTART =
      "Restart it when its sessions can be interrupted: rallish daemon stop";

  private final Home home;
  private final DaemonConnector connector;

  public DaemonChecks(Home home, DaemonConnector connector) {
    this.home = home;
    this.connector = connector;
  }

  public List<DoctorFinding> findings() {
    try {
      Health health = connector.connectAnyVersion().health();
      String detail = "version " + health.version() + ", pid " + health.pid();
      return List.of(
          health.version().equals(Version.current())
              ? DoctorFinding.ok("daemon", detail)
              : DoctorFinding.warning(
                  "daemon", detail + ", but this command is " + Version.current(), RESTART),
          socket(),
          port(health));
    } catch (Refusal e) {
      return List.of(DoctorFinding.problem("daemon", e));
    } catch (IOException e) {
      return List.of(
          DoctorFinding.problem(
              "daemon",
              "cannot be reached: " + e.getMessage(),
              "Check that " + home.root() + " is a folder that you may write to."));
    }
  }

  private DoctorFinding socket() throws IOException {
    Optional<Path> socket = PrivateFiles.read(home.socketFile()).map(Path::of);
    if (socket.isEmpty()) {
      return DoctorFinding.warning(
          "socket",
          "none: the daemon serves only TCP",
          "Unless you chose that: rallish config unset unix_socket, then rallish daemon stop");
    }
    if (!Home.UNIX) {
      return DoctorFinding.ok("socket", socket.get() + ", whose permissions are not checked here");
    }
    Path folder = requireNonNull(socket.get().getParent());
    for (Path path : List.of(socket.get(), folder, home.tokenFile())) {
      String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
      if (!mode.endsWith("------")) {
        return DoctorFinding.problem(
            "socket",
            path + " is open to other users (" + mode + ")",
            "Restrict it: chmod "
                + (Files.isDirectory(path) ? "700 " : "600 ")
                + Words.quoted(path.toString()));
      }
    }
    return DoctorFinding.ok("socket", socket.get() + ", mode 0600");
  }

  private DoctorFinding port(Health health) {
    String address = "127.0.0.1:" + health.port();
    if (PrivateFiles.read(home.portFile())
        .filter(Integer.toString(health.port())::equals)
        .isEmpty()) {
      return DoctorFinding.problem("port", home.portFile() + " does not name " + address, RESTART);
    }
    var http =
        new DaemonHttp(
            new DaemonEndpoint.Tcp(
                health.port(),
                Map.of(
                    "Authorization", "Bearer " + PrivateFiles.read(home.tokenFile()).orElse(""))));
    try {
      http.exchange("GET", "/health", null, Map.of(), LIMIT, InputStream::readAllBytes);
      return DoctorFinding.ok("port", address + " answers");
    } catch (IOException | Refusal e) {
      return DoctorFinding.problem("port", address + ": " + e.getMessage(), RESTART);
    }
  }
}
