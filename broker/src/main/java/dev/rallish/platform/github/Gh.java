package dev.rallish.platform.github;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.process.Tail;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Runs {@code gh api}, and puts its failures into words. Safe for any thread. */
final class Gh {
  private static final Duration LIMIT = Duration.ofMinutes(3);
  private static final int MAX_ANSWER_CHARS = 64 << 20;
  private static final int NEEDS_LOGIN = 4;

  private final Launcher launcher;
  private final Map<String, String> environment;
  private final Slug slug;

  Gh(Launcher launcher, Map<String, String> users, Slug slug) {
    this.launcher = launcher;
    this.slug = slug;
    environment = new HashMap<>(users);
    environment.keySet().removeAll(List.of("GH_DEBUG", "DEBUG", "GH_FORCE_TTY", "CLICOLOR_FORCE"));
    environment.putAll(
        Map.of("GH_PROMPT_DISABLED", "1", "GH_NO_UPDATE_NOTIFIER", "1", "NO_COLOR", "1"));
  }

  /**
   * gh would send an enterprise token to any host that it is given, and origin may be anybody's.
   */
  void requireKnownHost() {
    if (!slug.usualHost() && !slug.host().equalsIgnoreCase(environment.get("GH_HOST"))) {
      try {
        var _ = run("", List.of("auth", "status", "--hostname", slug.host()));
      } catch (Refusal e) {
        throw e.kind() == Refusal.Kind.MISSING_TOOL ? e : notSignedIn();
      }
    }
  }

  JsonNode get(String path) {
    return one(api("", path));
  }

  /** Every page, in order. */
  List<JsonNode> pages(String path) {
    return api("", path + (path.contains("?") ? "&" : "?") + "per_page=100", "--paginate");
  }

  JsonNode post(String path, Map<String, Object> body) {
    return one(api(Json.write(body), path, "--method", "POST", "--input", "-"));
  }

  private static JsonNode one(List<JsonNode> answers) {
    return answers.isEmpty() ? Json.MAPPER.createObjectNode() : answers.getFirst();
  }

  private List<JsonNode> api(String input, String path, String... flags) {
    String out =
        run(
            input,
            Stream.concat(
                    Stream.of("api", "--hostname", slug.host(), "repos/" + slug + path),
                    Arrays.stream(flags))
                .toList());
    try (JsonParser parser = Json.MAPPER.createParser(out)) {
      var values = new ArrayList<JsonNode>();
      ObjectReader reader =
          Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
      while (parser.nextToken() != null) {
        values.add(reader.readTree(parser));
      }
      return values;
    } catch (IOException e) {
      throw Refusal.failed(
          "gh gave an answer that is not JSON", "Check it with: gh api repos/" + slug);
    }
  }

  private String run(String input, List<String> args) {
    var out = new Tail(MAX_ANSWER_CHARS);
    try (ChildProcess gh =
        launcher.start(
            Stream.concat(Stream.of("gh"), args.stream()).toList(),
            Path.of("/"),
            environment,
            out::append)) {
      gh.write(input);
      gh.closeInput();
      gh.awaitExit(LIMIT);
      if (!gh.exit().isDone()) {
        throw new Refusal(
            Refusal.Kind.BUSY,
            slug.host() + " gave no answer in " + LIMIT.toMinutes() + " minutes",
            "Check the network, and try again.");
      }
      int code = gh.exit().join();
      if (code != 0) {
        throw refusal(code, gh.describeExit("gh", code), out.toString());
      }
      String answer = out.toString();
      if (answer.length() > MAX_ANSWER_CHARS / 2) {
        throw Refusal.failed(
            "GitHub's answer is larger than " + (MAX_ANSWER_CHARS >> 21) + " MB",
            "Close what is no longer open, or dispatch issues one by one.");
      }
      return answer;
    } catch (NoSuchFileException e) {
      throw new Refusal(
          Refusal.Kind.MISSING_TOOL,
          "GitHub's gh is not on PATH",
          "Install it from https://cli.github.com, and run: gh auth login");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Refusal refusal(int code, String said, String body) {
    if (code == NEEDS_LOGIN || said.contains("HTTP 401")) {
      return notSignedIn();
    }
    if (said.contains("HTTP 429") || said.toLowerCase(Locale.ROOT).contains("rate limit")) {
      return new Refusal(
          Refusal.Kind.BUSY,
          "GitHub's rate limit is reached",
          "Try again once it resets, within the hour. See when with: gh api rate_limit");
    }
    if (said.contains("HTTP 404") || said.contains("HTTP 410")) {
      return new Refusal(
          Refusal.Kind.NOT_FOUND,
          slug.host() + " has no " + slug + " that your login may see or change",
          "Check origin's URL, and: gh auth status");
    }
    // With a 422, only the body says what was wrong.
    String why = Clip.line(said + (said.contains("HTTP 422") ? " " + body : ""), 500);
    return Refusal.failed(
        new Environment(environment).redactor().redact(why),
        "Check the network and your rights with: gh auth status");
  }

  private Refusal notSignedIn() {
    return new Refusal(
        Refusal.Kind.UNAUTHORIZED,
        "gh is not signed in to " + slug.host(),
        "Run: gh auth login" + (slug.usualHost() ? "" : " --hostname " + slug.host()));
  }
}
