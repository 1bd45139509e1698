package dev.rallish.cli.front;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceConfigurationError;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/**
 * Has the daemon run a short command, and prints what it printed. Every class that this loads costs
 * time on each call, so it uses no libraries, lambdas or regular expressions.
 *
 * <p>The request is a list of NUL-terminated fields: the build, the folder, the terminals, the
 * program's name, the values of {@link #VARIABLES}, and the arguments. The answer is a list of
 * frames. Each frame has a kind and a number, which is the exit code or the length of the data that
 * follows.
 */
public final class Front {
  public static final int EXIT = 0;
  public static final int OUT = 1;
  public static final int ERR = 2;

  /** The only environment variables that a short command sees. */
  public static final List<String> VARIABLES =
      List.of("NO_COLOR", "TERM", "USER", "RALLISH_SESSION", "RALLISH_ROLE");

  /** The exit code that tells the launcher to start the full client. */
  private static final int NOT_RUN = 125;

  /** None of these needs the user's environment, asks a question, or waits. */
  private static final List<String> SHORT =
      List.of(
          "rally new",
          "rally done",
          "rally status",
          "rally take",
          "rally end",
          "session list",
          "session show",
          "session say",
          "task list",
          "task show",
          "task graph",
          "task dep",
          "task next",
          "task comment",
          "task inbox");

  /** With none of these flags, task new and task set may read stdin. */
  private static final List<String> FIELD_FLAGS = List.of("--title", "--state");

  private static final int END_OF_HEADERS = 0x0D0A0D0A;

  private Front() {}

  public static void main(String[] args) {
    Runtime.getRuntime().halt(run(List.of(args)));
  }

  /** Whether the daemon can run this command line. It has no stdin there. */
  public static boolean forwards(List<String> args) {
    for (String arg : args) {
      if (arg.equals("-") || arg.endsWith("=-") || arg.startsWith("--wait")) {
        return false;
      }
    }
    String command = args.size() > 1 ? String.join(" ", args.subList(0, 2)) : "";
    return args.indexOf("cost") == 0
        || SHORT.contains(command)
        || ((command.equals("task new") || command.equals("task set"))
            && !Collections.disjoint(args, FIELD_FLAGS));
  }

  private static int run(List<String> args) {
    SocketChannel daemon = forwards(args) ? connect() : null;
    if (daemon == null) {
      return NOT_RUN;
    }
    try (daemon) {
      Channels.newOutputStream(daemon).write(request(args));
      return relay(new DataInputStream(new BufferedInputStream(Channels.newInputStream(daemon))));
    } catch (IOException e) {
      // The daemon may have run the command, so it is not run again.
      System.err.println(
          "x lost the daemon before it answered\n> Check the current state with: rallish session list");
      return 1;
    }
  }

  /** Null unless the user's own daemon listens. The full client reports any other problem. */
  private static @Nullable SocketChannel connect() {
    String named = variable("RALLISH_HOME");
    File home = named.isEmpty() ? new File(variable("HOME"), ".rallish") : new File(named);
    if ("Linux".equals(System.getProperty("os.name"))) {
      // This is the default. Naming it avoids searching the whole jar for another provider.
      System.setProperty(
          "java.nio.channels.spi.SelectorProvider", "sun.nio.ch.EPollSelectorProvider");
    }
    try (var file = new FileInputStream(new File(home, "socket"))) {
      SocketChannel channel =
          SocketChannel.open(
              UnixDomainSocketAddress.of(new String(file.readAllBytes(), UTF_8).strip()));
      return channel
              .getOption(ExtendedSocketOptions.SO_PEERCRED)
              .user()
              .getName()
              .equals(System.getProperty("user.name"))
          ? channel
          : null;
    } catch (IOException | RuntimeException | ServiceConfigurationError e) {
      return null;
    }
  }

  private static byte[] request(List<String> args) {
    var fields =
        new ArrayList<>(
            List.of(
                System.getProperty("rallish.build", ""),
                System.getProperty("user.dir"),
                System.getProperty("rallish.terminals", ""),
                System.getProperty("rallish.command", "rallish")));
    for (String name : VARIABLES) {
      fields.add(variable(name));
    }
    fields.addAll(args);
    String body = String.join("\0", fields).concat("\0");
    return String.join(
            "",
            "POST /daemon/command HTTP/1.1\r\nHost: localhost\r\nContent-Length: ",
            Integer.toString(body.getBytes(UTF_8).length),
            "\r\n\r\n",
            body)
        .getBytes(UTF_8);
  }

  /** A daemon of another version refuses before it does anything. */
  private static int relay(DataInputStream in) throws IOException {
    byte[] status = new byte["HTTP/1.1 200".length()];
    in.readFully(status);
    String line = new String(status, UTF_8);
    if (line.startsWith("HTTP/1.1 4")) {
      return NOT_RUN;
    }
    if (!line.endsWith("200")) {
      throw new IOException(line);
    }
    for (int last = 0; last != END_OF_HEADERS; ) {
      last = last << 8 | in.readUnsignedByte();
    }
    for (int kind = in.readUnsignedByte(); kind != EXIT; kind = in.readUnsignedByte()) {
      PrintStream stream = kind == OUT ? System.out : System.err;
      stream.write(in.readNBytes(in.readInt()));
      stream.flush();
    }
    return in.readInt();
  }

  private static String variable(String name) {
    return requireNonNullElse(System.getenv(name), "");
  }
}
