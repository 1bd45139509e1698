package dev.rallish.engine.preset;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TrustedFile;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.TrustStore;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.text.Words;
import dev.rallish.platform.yaml.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a preset, in this order: as a path, in the repository, in the home, among the built-in
 * presets.
 */
public final class Presets {
  public static final List<String> BUILT_IN =
      List.of(
          "pair-review",
          "solo-ralph",
          "live-review",
          "assistant",
          "planner",
          "dispatch",
          "pr-review",
          "fake-demo");

  private static final List<String> EXTENSIONS = List.of(".yaml", ".yml");
  private static final String IN_REPO = ".rallish/presets";

  private final Path homeFolder;
  private final PresetReader reader;
  private final TrustStore trust;

  public Presets(Home home, PresetReader reader) {
    this.homeFolder = home.presets();
    this.reader = reader;
    this.trust = new TrustStore(home);
  }

  /**
   * Reads the preset from disk, so that an edit applies to the next session.
   *
   * @param cwd the folder that a relative path is resolved against, or null if paths are not
   *     allowed
   */
  public Preset find(String name, @Nullable Path repo, @Nullable Path cwd) {
    boolean pathLike = name.contains("/") || name.contains("\\") || name.indexOf('\0') >= 0;
    if (cwd == null && pathLike) {
      throw Refusal.invalid(
          "\"" + Clip.line(name, 80) + "\" is a path, but only a preset's name is accepted here",
          "Save the preset in " + homeFolder + ", and give its name.");
    }
    if (cwd != null && (pathLike || Files.isRegularFile(cwd.resolve(name)))) {
      // A plain name can match a file that the user did not mean, and that came with a cloned
      // repository.
      return pathLike || !stem(name).equals(name)
          ? load(cwd.resolve(name).normalize(), false)
          : load(requireInside(cwd, cwd.resolve(name)), true);
    }
    String stem = stem(name);
    return Optional.ofNullable(repo)
        .flatMap(
            folder -> named(folder.resolve(IN_REPO), stem).map(file -> requireInside(folder, file)))
        .map(file -> load(file, true))
        .or(() -> named(homeFolder, stem).map(file -> load(file, false)))
        .or(() -> builtIn(stem))
        .orElseThrow(() -> unknown(name, repo));
  }

  /** The repository's presets that need trust. Also trusts them, unless this is a dry run. */
  public List<TrustedFile> trust(Path repo, boolean dryRun) {
    var trusted = new ArrayList<TrustedFile>();
    for (Path file : files(repo.resolve(IN_REPO))) {
      String text = TextFile.read(requireInside(repo, file), Yaml.MAX_FILE_BYTES);
      List<String> grants = read(file, text).grants();
      if (!grants.isEmpty()) {
        trusted.add(new TrustedFile(file.toString(), grants));
        if (!dryRun) {
          trust.grant(file, List.of(text));
        }
      }
    }
    return trusted;
  }

  /**
   * A cloned repository can contain a link to any file, and an error message would quote that file.
   */
  private static Path requireInside(Path repo, Path file) {
    try {
      if (file.toRealPath().startsWith(repo.toRealPath())) {
        return file;
      }
    } catch (IOException e) {
      // Reported below.
    }
    throw new Refusal(
        Refusal.Kind.FORBIDDEN,
        file + " is a link that points outside " + repo,
        "Copy the preset there, or name it by its own path.");
  }

  private Preset load(Path file, boolean needsTrust) {
    String text = TextFile.read(file, Yaml.MAX_FILE_BYTES);
    Preset preset = read(file, text);
    if (needsTrust && !preset.grants().isEmpty() && !trust.isTrusted(file, text)) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          file
              + " comes with the repository and is not trusted ("
              + Clip.line(String.join("; ", preset.grants()), 300)
              + ")",
          "Read it. Then run `rallish trust` in the repository, or name the preset by its path.");
    }
    return preset;
  }

  private Preset read(Path file, String text) {
    return reader.read(file.toString(), stem(file), text);
  }

  public Optional<Preset> builtIn(String name) {
    return BUILT_IN.contains(name)
        ? Optional.of(
            reader.read(name + ".yaml", name, Resources.text(Presets.class, name + ".yaml")))
        : Optional.empty();
  }

  /** The names of all presets, with the repository's if one is given. */
  public List<String> names(@Nullable Path repo) {
    return Stream.concat(BUILT_IN.stream(), userFiles(repo).map(Presets::stem)).distinct().toList();
  }

  /** What is wrong with each preset file that does not load. */
  public List<Refusal> problems(@Nullable Path repo) {
    var problems = new ArrayList<Refusal>();
    for (Path file : userFiles(repo).toList()) {
      try {
        load(
            repo != null && !file.startsWith(homeFolder) ? requireInside(repo, file) : file, false);
      } catch (Refusal e) {
        problems.add(e);
      }
    }
    return problems;
  }

  private Stream<Path> userFiles(@Nullable Path repo) {
    Stream<Path> inRepo = repo == null ? Stream.empty() : files(repo.resolve(IN_REPO)).stream();
    return Stream.concat(inRepo, files(homeFolder).stream()).distinct();
  }

  private Refusal unknown(String name, @Nullable Path repo) {
    List<String> names = names(repo);
    return Refusal.invalid(
        "there is no preset \"" + Clip.line(name, 80) + "\"",
        Words.didYouMean(name, names) + "The presets are " + Words.list(names, "and") + ".");
  }

  private static Optional<Path> named(Path folder, String name) {
    return files(folder).stream().filter(file -> stem(file).equals(name)).findFirst();
  }

  private static List<Path> files(Path folder) {
    return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
        .filter(name -> !stem(name).equals(name))
        .sorted()
        .map(folder::resolve)
        .filter(Files::isRegularFile)
        .toList();
  }

  private static String stem(Path file) {
    return stem(String.valueOf(file.getFileName()));
  }

  private static String stem(String name) {
    return EXTENSIONS.stream()
        .filter(name.toLowerCase(Locale.ROOT)::endsWith)
        .findFirst()
        .map(extension -> name.substring(0, name.length() - extension.length()))
        .orElse(name);
  }
}
