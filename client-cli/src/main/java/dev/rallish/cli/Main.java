package dev.rallish.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.command.Rallish;
import dev.rallish.cli.io.Invocation;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Builds an {@link Invocation} from this process, and runs it. */
public final class Main {
  /** The launcher changes LC_ALL, and saves the user's value in this property. */
  private static final String USERS_LC_ALL = "rallish.lcAll";

  private Main() {}

  public static void main(String[] args) {
    System.setProperty(
        "java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT%1$tz %4$s %5$s%6$s%n");
    var out =
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), false, UTF_8);
    var err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    String terminals = System.getProperty("rallish.terminals", "");
    var streams =
        new Invocation.Streams(
            System.in,
            out,
            err,
            terminals.contains("0"),
            terminals.contains("1"),
            terminals.contains("2"));
    var program =
        new Invocation.Program(
            System.getProperty("rallish.command", "rallish"),
            Path.of(System.getProperty("rallish.launcher", "rallish")),
            Main::daemonCommand,
            System.getenv());
    int status =
        Rallish.run(
            new Invocation(
                List.of(args),
                Path.of("").toAbsolutePath(),
                usersEnvironment(),
                streams,
                program,
                Main::onSignal));
    out.flush();
    System.exit(status);
  }

  private static Map<String, String> usersEnvironment() {
    var environment = new HashMap<>(System.getenv());
    String lcAll = System.getProperty(USERS_LC_ALL);
    if (lcAll != null) {
      environment.compute("LC_ALL", (_, _) -> lcAll.isEmpty() ? null : lcAll);
    }
    return environment;
  }

  private static List<String> daemonCommand() {
    var command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Xlog:disable",
                "-Xms16m",
                "-Xmx256m",
                // A daemon that dies loses nothing. A daemon that keeps running without some of its
                // threads might lose data.
                "-XX:+ExitOnOutOfMemoryError"));
    Optional.ofNullable(System.getProperty("rallish.daemonCache"))
        .filter(cache -> Files.exists(Path.of(cache)))
        .ifPresent(cache -> command.add("-XX:AOTCache=" + cache));
    Pattern.compile("\\S+")
        .matcher(System.getenv().getOrDefault("RALLISH_JAVA_OPTS", ""))
        .results()
        .forEach(option -> command.add(option.group()));
    for (String property : List.of("rallish.build", USERS_LC_ALL)) {
      Optional.ofNullable(System.getProperty(property))
          .ifPresent(value -> command.add("-D" + property + "=" + value));
    }
    command.addAll(
        List.of(
            "-jar",
            Path.of(System.getProperty("java.class.path")).toAbsolutePath().toString(),
            "daemon"));
    return command;
  }

  /**
   * A shutdown hook cannot tell Ctrl-C, which stops a session, from a closed terminal, which must
   * not. {@code sun.misc.Signal} is supported, but javac warns about direct use, so this calls it
   * by reflection.
   */
  private static void onSignal(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      var run =
          MethodHandles.lookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException e) {
      // The system has no such signal, or the JVM reserves it. The default handling applies.
    }
  }
}
