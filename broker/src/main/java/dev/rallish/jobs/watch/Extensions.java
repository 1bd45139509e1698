package dev.rallish.jobs.watch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Tail;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TrustedFile;
import dev.rallish.contract.WatchView;
import dev.rallish.platform.github.RepositorySlug;
import dev.rallish.platform.home.TrustStore;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import dev.rallish.platform.workspace.Fingerprints;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The programs in a team's {@code capabilities} folder, for one round. None is started before it is
 * trusted.
 */
public final class Extensions {
  private static final String FOLDER = "capabilities";
  private static final int MAX_FILES = 2_000;
  private static final int MAX_ANSWER_CHARS = 256 << 10;
  private static final Duration DESCRIBE_LIMIT = Duration.ofSeconds(20);
  private static final int DEFAULT_TIMEOUT_SECONDS = 120;
  private static final List<String> PHASES =
      List.of("pre-scan", "post-triage", "post-execute", "housekeeping");

  /** Reserved names: the steps of a round, and Squad's built-in capabilities. */
  private static final Set<String> BUILT_IN =
      Set.of(
          "scan",
          "triage",
          "execute",
          "tidy",
          "board",
          "cleanup",
          "decision-hygiene",
          "fleet-dispatch",
          "monitor-email",
          "monitor-teams",
          "notes-promote",
          "retro",
          "self-pull",
          "two-pass",
          "wave-dispatch");

  /** Extensions use gh, so they get its environment variables in addition to the usual ones. */
  private static final List<String> GH_VARIABLES =
      List.of(
          "GH_TOKEN",
          "GITHUB_TOKEN",
          "GH_ENTERPRISE_TOKEN",
          "GITHUB_ENTERPRISE_TOKEN",
          "GH_HOST",
          "GH_REPO",
          "GH_CONFIG_DIR",
          "SSH_AUTH_SOCK");

  private final RoundContext context;
  private final Consumer<WatchView.Extension> report;
  private final List<Loaded> loaded = new ArrayList<>();

  private record Loaded(Path file, String name, String phase, JsonNode config) {}

  Extensions(RoundContext context, Consumer<WatchView.Extension> report) {
    this.context = context;
    this.report = report;
  }

  /** The team's folder. It may contain extensions even if the team has no members. */
  static TeamFolder folderOf(TeamPlaces places, Path root) {
    return places
        .find(root)
        .map(TeamPlace::folder)
        .orElseGet(() -> new TeamFolder(root.resolve(".squad")));
  }

  /**
   * Trusts the repository's extensions in their current form, unless this is a dry run. Returns
   * their description, or empty if there are none.
   */
  public static Optional<TrustedFile> trust(TeamPlaces places, Path root, boolean dryRun)
      throws IOException {
    TeamFolder team = folderOf(places, root);
    List<Path> programs = programs(team);
    if (programs.isEmpty()) {
      return Optional.empty();
    }
    if (!dryRun) {
      new TrustStore(places.user().home()).grant(team.path(FOLDER), List.of(contentToTrust(team)));
    }
    return Optional.of(
        new TrustedFile(
            team.path(FOLDER).toString(),
            programs.stream()
                .map(file -> "a watch runs, with your GitHub login: " + file.getFileName())
                .toList()));
  }

  private static List<Path> programs(TeamFolder team) {
    return team.list(FOLDER).stream()
        .map(name -> team.path(FOLDER + "/" + name))
        .filter(file -> Files.isRegularFile(file) && (isScript(file) || Files.isExecutable(file)))
        .toList();
  }

  private static boolean isScript(Path file) {
    return file.toString().matches("(?s).*\\.m?js");
  }

  /**
   * The content that trust covers: the extensions' settings, and every file in the folder, since
   * one file may load another.
   */
  private static String contentToTrust(TeamFolder team) throws IOException {
    var content = new StringBuilder(WatchConfig.in(team).extensionSettings());
    try (Stream<Path> walk = Files.walk(team.path(FOLDER), FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          walk.filter(Files::isRegularFile)
              .filter(file -> !file.toString().contains("/__pycache__/"))
              .limit(MAX_FILES + 1)
              .sorted()
              .toList();
      if (files.size() > MAX_FILES) {
        throw Refusal.invalid(
            team.path(FOLDER) + " has more than " + MAX_FILES + " files",
            "Keep the extensions' libraries elsewhere.");
      }
      files.forEach(
          file ->
              content
                  .append('\0')
                  .append(file)
                  .append(Files.isExecutable(file))
                  .append(Fingerprints.of(file)));
    }
    return content.toString();
  }

  private boolean trusted() throws IOException {
    return new TrustStore(context.dependencies().home())
        .isTrusted(context.teamFolder().path(FOLDER), contentToTrust(context.teamFolder()));
  }

  /** Asks each program for its name and phase. */
  void load() throws IOException {
    List<Path> programs = programs(context.teamFolder());
    boolean trusted = !programs.isEmpty() && trusted();
    for (Path file : programs) {
      String fileName = String.valueOf(file.getFileName());
      if (!trusted) {
        reportResult(
            fileName,
            WatchView.Result.SKIPPED,
            "Its current content is not trusted. Read it, and run: rallish trust");
        continue;
      }
      try {
        register(file, invoke(file, "describe", Map.of(), DESCRIBE_LIMIT));
      } catch (Refusal e) {
        reportResult(fileName, WatchView.Result.FAILED, String.valueOf(e.getMessage()));
      }
    }
  }

  private void register(Path file, JsonNode description) {
    String name = description.path("name").asText("");
    String phase = description.path("phase").asText("");
    if (name.isBlank() || !PHASES.contains(phase)) {
      throw Refusal.failed(
          "It must report a name, and one of these phases: " + Words.list(PHASES, "or") + ".", "");
    }
    if (BUILT_IN.contains(name.toLowerCase(Locale.ROOT))
        || WatchConfig.isSetting(name)
        || loaded.stream().anyMatch(other -> other.name().equals(name))) {
      throw Refusal.failed(
          "It is refused: the name \""
              + Clip.line(name, 60)
              + "\" is reserved, or used by another extension.",
          "");
    }
    context
        .config()
        .settingsOf(name)
        .ifPresentOrElse(
            config -> loaded.add(new Loaded(file, name, phase, config)),
            () ->
                reportResult(
                    name,
                    WatchView.Result.SKIPPED,
                    "It is not enabled under \"watch\" in " + context.config().file() + "."));
  }

  /**
   * The keys under {@code watch} that nothing reads. Empty if an extension did not load, because
   * any key could belong to that extension.
   */
  List<String> unknownKeys() {
    return loaded.size() < programs(context.teamFolder()).size()
        ? List.of()
        : context.config().json().properties().stream()
            .map(Map.Entry::getKey)
            .filter(
                key ->
                    !WatchConfig.isSetting(key)
                        && !BUILT_IN.contains(key)
                        && loaded.stream().noneMatch(each -> each.name().equals(key)))
            .toList();
  }

  /** Runs the extensions of one phase, one after another. */
  void run(String phase, List<WatchView.Item> items) throws IOException {
    for (Loaded each : loaded) {
      if (!each.phase().equals(phase) || context.stopSignal().isDone()) {
        continue;
      }
      try {
        // A round can take hours, and a git pull may change the files in that time.
        if (!trusted()) {
          throw Refusal.failed("Its folder has changed. Read it, and run: rallish trust", "");
        }
        run(each, inputFor(each, items));
      } catch (Refusal e) {
        reportResult(each.name(), WatchView.Result.FAILED, String.valueOf(e.getMessage()));
      }
    }
  }

  private void run(Loaded extension, Map<String, Object> input) {
    Duration limit =
        Duration.ofSeconds(
            Math.clamp(
                extension.config().path("timeoutSeconds").asLong(DEFAULT_TIMEOUT_SECONDS),
                1,
                86_400));
    // A script runs preflight and execute in one process, since they may share state.
    JsonNode preflight = invoke(extension.file(), "preflight", input, limit);
    if (!preflight.path("ok").asBoolean()) {
      reportResult(
          extension.name(),
          WatchView.Result.SKIPPED,
          preflight.path("reason").asText("Its preflight failed, and gave no reason."));
      return;
    }
    JsonNode result =
        isScript(extension.file()) ? preflight : invoke(extension.file(), "execute", input, limit);
    reportResult(
        extension.name(),
        result.path("success").asBoolean() ? WatchView.Result.DONE : WatchView.Result.FAILED,
        result.path("summary").asText(""));
  }

  /** The extension's context, with the field names that Squad uses. */
  private Map<String, Object> inputFor(Loaded extension, List<WatchView.Item> items) {
    Optional<RepositorySlug> slug = context.repository().slug();
    return Map.of(
        "teamRoot", context.repository().root().toString(),
        "round", context.number(),
        "phase", extension.phase(),
        "execute", context.request().execute(),
        "config", extension.config(),
        "items", items,
        "repository", slug.map(RepositorySlug::toString).orElse(""),
        "host", slug.map(RepositorySlug::host).orElse(""),
        "roster",
            context.team().stream()
                .flatMap(team -> team.members().stream())
                .filter(Member::available)
                .map(
                    member ->
                        Map.of(
                            "name",
                            member.name(),
                            "label",
                            context.label() + ":" + Names.slug(member.name()),
                            "expertise",
                            List.of(member.role())))
                .toList());
  }

  private JsonNode invoke(Path file, String call, Map<String, Object> input, Duration limit) {
    List<String> command =
        isScript(file)
            ? List.of(
                "node",
                "--no-warnings",
                "--input-type=module",
                "-e",
                Resources.text(Extensions.class, "host.mjs"))
            : List.of(file.toString());
    var out = new Tail(MAX_ANSWER_CHARS);
    try (ChildProcess process =
        context
            .repository()
            .tools()
            .launcher()
            .start(
                command,
                context.repository().root(),
                context.repository().environment().with(GH_VARIABLES),
                out::append)) {
      process.write(
          Json.write(Map.of("call", call, "file", file.toString(), "context", input)) + "\n");
      process.closeInput();
      CompletableFuture.anyOf(process.exit(), context.stopSignal())
          .completeOnTimeout(limit, limit.toMillis(), TimeUnit.MILLISECONDS)
          .join();
      if (!process.exit().isDone()) {
        throw Refusal.failed(
            context.stopSignal().isDone()
                ? "It was stopped with the watch."
                : "It gave no answer in " + limit.toSeconds() + " s, and was stopped.",
            "");
      }
      int code = process.exit().join();
      if (code != 0) {
        throw Refusal.failed(process.describeExit("It", code), "");
      }
      return parseAnswer(out.toString());
    } catch (IOException e) {
      throw Refusal.failed(
          isScript(file)
              ? "It needs Node.js, and node is not on PATH."
              : "It could not be started: " + e.getMessage(),
          "");
    }
  }

  /** Parses the whole output as a JSON object, or else its last line. */
  private static JsonNode parseAnswer(String output) {
    for (String text :
        List.of(output, output.strip().substring(output.strip().lastIndexOf('\n') + 1))) {
      try {
        JsonNode answer = Json.read(text, JsonNode.class);
        if (answer != null && answer.isObject()) {
          return answer;
        }
      } catch (UncheckedIOException e) {
        // It may have printed other things first.
      }
    }
    throw Refusal.failed("Its output does not end in a JSON object.", "");
  }

  private void reportResult(String name, WatchView.Result result, String detail) {
    report.accept(
        new WatchView.Extension(
            Clip.line(name, 80),
            result,
            Clip.line(context.repository().environment().redactor().redact(detail), 500)));
  }
}
