package dev.rallish.platform.github;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.process.Tail;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Sends requests with {@code gh api}, which uses the user's own login. Thread-safe. */
final class GhCli implements GitHubApi {
  private static final Duration TIMEOUT = Duration.ofMinutes(3);
  private static final int NEEDS_LOGIN = 4;
  private static final Pattern STATUS_LINE = Pattern.compile("HTTP/[\\d.]+ (\\d{3})");

  private final Launcher launcher;
  private final Map<String, String> environment;
  private final RepositorySlug slug;
  private final Duration limit;

  private record Exit(int code, String out, String description) {}

  private GhCli(
      Launcher launcher, Map<String, String> userEnvironment, RepositorySlug slug, Duration limit) {
    this.launcher = launcher;
    this.slug = slug;
    this.limit = limit;
    environment = new HashMap<>(userEnvironment);
    environment.keySet().removeAll(List.of("GH_DEBUG", "DEBUG", "GH_FORCE_TTY", "CLICOLOR_FORCE"));
    environment.putAll(
        Map.of("GH_PROMPT_DISABLED", "1", "GH_NO_UPDATE_NOTIFIER", "1", "NO_COLOR", "1"));
  }

  static GhCli connect(Launcher launcher, Map<String, String> environment, RepositorySlug slug) {
    return connect(launcher, environment, slug, TIMEOUT);
  }

  /** Refuses a host that the user has not signed in to. The limit is for each run of gh. */
  static GhCli connect(
      Launcher launcher, Map<String, String> environment, RepositorySlug slug, Duration limit) {
    var gh = new GhCli(launcher, environment, slug, limit);
    gh.requireKnownHost();
    return gh;
  }

  /**
   * gh would send an enterprise token to any host that it is given, and origin can name any host.
   */
  private void requireKnownHost() {
    if (!slug.isDefaultHost()
        && !slug.host().equalsIgnoreCase(environment.get("GH_HOST"))
        && run("", List.of("auth", "status", "--hostname", slug.host())).code() != 0) {
      throw RepositoryApi.notSignedIn(slug);
    }
  }

  @Override
  public Response send(Request request) {
    var args = new ArrayList<>(List.of("api", "--hostname", slug.host(), request.path()));
    args.addAll(List.of("--include", "--method", request.method()));
    if (request.body() != null) {
      args.addAll(List.of("--input", "-"));
    }
    Exit exit = run(requireNonNullElse(request.body(), ""), args);
    if (exit.code() == NEEDS_LOGIN) {
      throw RepositoryApi.notSignedIn(slug);
    }
    // If gh failed after a successful status, the body is incomplete.
    return parse(exit.out())
        .filter(response -> exit.code() == 0 || !response.succeeded())
        .orElseThrow(
            () ->
                RepositoryApi.failed(
                    exit.code() == 0 ? "gh printed no HTTP status" : redact(exit.description())));
  }

  /** Reads a status line, headers, an empty line and the body. */
  private Optional<Response> parse(String out) {
    String[] parts = out.split("\r?\n\r?\n", 2);
    Matcher statusLine = STATUS_LINE.matcher(parts[0]);
    if (parts.length < 2 || !statusLine.lookingAt()) {
      return Optional.empty();
    }
    Map<String, String> headers =
        parts[0]
            .lines()
            .skip(1)
            .map(line -> line.split(": *", 2))
            .filter(header -> header.length == 2)
            .collect(toMap(header -> header[0], header -> header[1], (a, b) -> a + ", " + b));
    var response = new Response(Integer.parseInt(statusLine.group(1)), headers, parts[1]);
    // The body of an error ends up in a message.
    return Optional.of(
        response.succeeded()
            ? response
            : new Response(response.status(), headers, redact(response.body())));
  }

  private String redact(String text) {
    return new Environment(environment).redactor().redact(text);
  }

  private Exit run(String input, List<String> args) {
    var out = new Tail(2 * RepositoryApi.MAX_RESPONSE_CHARS);
    try (ChildProcess gh =
        launcher.start(
            Stream.concat(Stream.of("gh"), args.stream()).toList(),
            Path.of("/"),
            environment,
            out::append)) {
      gh.write(input);
      gh.closeInput();
      gh.awaitExit(limit);
      if (!gh.exit().isDone()) {
        throw new Refusal(
            Refusal.Kind.BUSY,
            slug.host() + " gave no answer in " + limit.toMinutes() + " minutes",
            "Check the network, and try again.");
      }
      String answer = out.toString();
      if (answer.length() > RepositoryApi.MAX_RESPONSE_CHARS) {
        throw RepositoryApi.tooLarge();
      }
      int code = gh.exit().join();
      return new Exit(code, answer, gh.describeExit("gh", code));
    } catch (NoSuchFileException e) {
      throw new Refusal(
          Refusal.Kind.MISSING_TOOL,
          "GitHub's gh is not on PATH",
          "Install it from https://cli.github.com, and run: gh auth login");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
