package dev.rallish.cli.command.reports;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.adapters.process.Executables;
import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.DashboardRows;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.Overview;
import dev.rallish.contract.SignIn;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "dashboard",
    description = "See what runs, what needs you and what it costs, here or in a browser.",
    footer = "Example: rallish dashboard --web")
public final class DashboardCommand extends Action {
  /** An opener that is still running after this time is the browser itself. */
  private static final Duration OPENER_TIMEOUT = Duration.ofSeconds(3);

  @Option(names = "--web", description = "Open it in your browser.")
  boolean web;

  @Option(names = "--url", description = "Print a link that signs one browser in.")
  boolean url;

  @Option(
      names = "--project",
      paramLabel = "P",
      description = "Only this project: its name, or its folder.")
  @Nullable String project;

  @Option(names = "--sign-out", description = "Sign every browser out.")
  boolean signOut;

  @Override
  protected int run(CommandContext context) throws IOException {
    BrokerClient broker = context.brokerOfThisVersion();
    if (signOut) {
      broker.signOutBrowsers();
      return printResult(
          context,
          Map.of("signed_out", true),
          out -> out.say(Mark.OK, "Every browser is signed out."));
    }
    String chosen =
        project != null && Files.isDirectory(context.repo(project))
            ? context.repo(project).toRealPath().toString()
            : project == null ? null : broker.projectFolder(project);
    Overview overview = broker.overview(chosen);
    if (web || url) {
      return link(
          context, broker, chosen == null ? "" : "&project=" + URLEncoder.encode(chosen, UTF_8));
    }
    Invocation invocation = context.invocation();
    if (json
        || !invocation.streams().inIsTerminal()
        || !invocation.streams().outIsTerminal()
        || "dumb".equals(invocation.environment().get("TERM"))) {
      return printResult(context, overview, out -> DashboardRows.print(out, overview));
    }
    return new LiveDashboard(context, chosen, overview).run();
  }

  private int link(CommandContext context, BrokerClient broker, String filter) throws IOException {
    if (!url && !json && openBrowser(context.invocation(), broker.signInLink(true) + filter)) {
      context
          .ui()
          .err()
          .say(Mark.OK, "The dashboard is opening at http://127.0.0.1:" + broker.health().port());
      return ExitCodes.DONE;
    }
    String link = broker.signInLink(false) + filter;
    if (!url && !json) {
      context
          .ui()
          .err()
          .say(
              Mark.WARNING,
              "No browser could be opened. This sign-in link works once, within ten minutes:");
    }
    return printResult(context, new SignIn(link, null, null), out -> out.plain(link));
  }

  private static boolean openBrowser(Invocation invocation, String link) throws IOException {
    Map<String, String> environment = invocation.environment();
    boolean desktop =
        environment.containsKey("DISPLAY") || environment.containsKey("WAYLAND_DISPLAY");
    Optional<Path> opener =
        Stream.of(
                environment.getOrDefault("BROWSER", ""),
                System.getProperty("os.name").startsWith("Mac")
                    ? "open"
                    : desktop ? "xdg-open" : "wslview")
            .filter(name -> !name.isBlank())
            .flatMap(name -> Executables.find(name, environment, invocation.cwd()).stream())
            .findFirst();
    if (opener.isEmpty()) {
      return false;
    }
    var builder =
        new ProcessBuilder(Executables.inOwnSession(List.of(opener.get().toString(), link)))
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD);
    builder.environment().clear();
    builder.environment().putAll(environment);
    return builder
        .start()
        .onExit()
        .thenApply(process -> process.exitValue() == 0)
        .completeOnTimeout(true, OPENER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}
