package dev.rallish.repo.project;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The list of projects in the rallish home. A lock lets only one command change it at a time. */
public record Projects(Home home) {
  private static final int FORMAT = 1;
  private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(30);

  private record Stored(int v, @Nullable String active, List<Project> projects) {
    Stored {
      projects = List.copyOf(projects);
    }
  }

  private JsonFile<Stored> file() {
    return new JsonFile<>(home.projectsFile(), Stored.class, new Stored(FORMAT, null, List.of()));
  }

  public List<Project> all() {
    return file().read().projects();
  }

  /** Returns the project that the user switched to, or else the only project. */
  public Optional<Project> active() {
    Stored stored = file().read();
    return stored.projects().stream()
        .filter(each -> stored.projects().size() == 1 || each.name().equals(stored.active()))
        .findFirst();
  }

  /** Finds a project by name or by {@code owner/repo}. */
  public Optional<Project> find(String typed) {
    List<Project> all = all();
    return Stream.concat(
            all.stream().filter(each -> each.name().equalsIgnoreCase(typed)),
            all.stream().filter(each -> each.matchesOrigin(typed)))
        .findFirst();
  }

  public Project require(String typed) {
    return find(typed)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no project \"" + Clip.line(typed, 80) + "\"",
                    all().isEmpty()
                        ? "Register one with: rallish project add"
                        : Words.didYouMean(typed, names())
                            + "It can be "
                            + Words.list(names(), "or")
                            + "."));
  }

  private List<String> names() {
    return all().stream().map(Project::name).toList();
  }

  /** Resolves {@code --repo}: as a path if that folder exists, otherwise as a project name. */
  public Path resolveRepo(Path cwd, String typed) {
    Path path = cwd.resolve(typed);
    return Files.isDirectory(path) ? path : find(typed).map(Project::folder).orElse(path);
  }

  /**
   * Returns the project to use in a folder that is not in a repository and has no board or team.
   * Empty means that the folder itself is used.
   */
  public Optional<Project> defaultFor(Path cwd) {
    for (Path folder = cwd; folder != null; folder = folder.getParent()) {
      if (Stream.of(".git", ".rallish/tasks.jsonl", ".squad/team.md", ".ai-team/team.md")
          .map(folder::resolve)
          .anyMatch(Files::exists)) {
        return Optional.empty();
      }
    }
    if (all().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        active()
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "this folder is not in a project, and your projects are "
                            + Words.list(names(), "and"),
                        "Pick one with --repo NAME, or set a default with: rallish project switch NAME")));
  }

  /** Registers a folder. A folder that is already registered keeps its name. */
  public Project add(Path root, @Nullable String origin) throws IOException {
    String path = root.toString();
    return change(
            stored -> {
              var projects = new ArrayList<>(stored.projects());
              String baseName = requireNonNullElse(root.getFileName(), "root").toString();
              String name =
                  projects.stream()
                      .filter(each -> each.path().equals(path))
                      .map(Project::name)
                      .findFirst()
                      .orElseGet(
                          () ->
                              Stream.iterate(1, n -> n + 1)
                                  .map(n -> n == 1 ? baseName : baseName + "-" + n)
                                  .filter(
                                      candidate ->
                                          projects.stream()
                                              .noneMatch(
                                                  each -> each.name().equalsIgnoreCase(candidate)))
                                  .findFirst()
                                  .orElseThrow());
              projects.removeIf(each -> each.path().equals(path));
              projects.add(new Project(name, path, origin));
              projects.sort(Comparator.comparing(Project::name));
              return new Stored(FORMAT, stored.active(), projects);
            })
        .projects()
        .stream()
        .filter(each -> each.path().equals(path))
        .findFirst()
        .orElseThrow();
  }

  public void activate(Project project) throws IOException {
    var _ = change(stored -> new Stored(FORMAT, project.name(), stored.projects()));
  }

  /** Unregisters the project without deleting its files. */
  public void remove(Project project) throws IOException {
    var _ =
        change(
            stored ->
                new Stored(
                    FORMAT,
                    project.name().equals(stored.active()) ? null : stored.active(),
                    stored.projects().stream().filter(each -> !each.equals(project)).toList()));
  }

  private Stored change(UnaryOperator<Stored> edit) throws IOException {
    home.secure();
    try (var _ =
        FileMutex.take(home.root().resolve("projects.lock"), LOCK_TIMEOUT)
            .orElseThrow(
                () ->
                    Refusal.notNow(
                        "another command is changing the list of projects", "Try again."))) {
      return file().write(edit.apply(file().read()));
    }
  }
}
