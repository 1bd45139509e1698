package dev.rallish.repo.project;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.git.Remote;
import dev.rallish.platform.git.RepositoryUrl;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.github.RepositorySlug;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.hiring.RosterEditor;
import dev.rallish.repo.team.hiring.TeamProposal;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prepares a repository to be a project: finds, clones or creates it. */
public record ProjectSetup(TeamUser user, Projects projects) {
  /**
   * Returns the main checkout of a folder, a URL or an {@code owner/repo}. A remote repository is
   * cloned unless it is already a project.
   *
   * @param into the folder to clone into, or null to clone into the rallish home
   */
  public Path findOrClone(Path cwd, String source, @Nullable Path into, Consumer<String> progress)
      throws IOException {
    Path folder = cwd.resolve(source).normalize();
    boolean bare = Files.exists(folder.resolve("objects")) && Files.exists(folder.resolve("HEAD"));
    if (Files.isDirectory(folder) && !bare) {
      return MainWorktree.of(folder.toRealPath())
          .map(MainWorktree::top)
          .orElseThrow(
              () ->
                  Refusal.invalid(
                      folder + " is not in a git repository",
                      "Run git init there, or start a new project with: rallish project pitch"));
    }
    String url =
        bare
            ? folder.toString()
            : RepositorySlug.parse(source, user.environment())
                .map(
                    slug ->
                        "https://"
                            + slug.host()
                            + "/"
                            + slug.toString().replaceFirst("\\.git$", "")
                            + ".git")
                .orElse(source);
    String key =
        RepositoryUrl.parse(url, cwd)
            .filter(_ -> bare || url.contains(":"))
            .map(RepositoryUrl::key)
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "\"" + Clip.line(source, 100) + "\" is not a folder, git URL or owner/repo",
                        "Check it for typing errors."));
    Optional<Path> known =
        Stream.concat(
                Stream.ofNullable(into)
                    .filter(
                        each ->
                            Files.exists(each.resolve(".git"))
                                && origin(each).equals(Optional.of(key))),
                projects.all().stream()
                    .filter(each -> into == null && key.equals(each.origin()))
                    .map(Project::folder))
            .filter(Files::isDirectory)
            .findFirst();
    if (known.isPresent()) {
      return known.get().toRealPath();
    }
    Path target =
        unusedFolder(
            into, Names.slug(key.substring(key.lastIndexOf('/') + 1).replaceFirst("\\.git$", "")));
    progress.accept("Cloning " + key + " into " + target);
    try {
      git(requireNonNull(target.getParent()))
          .with("GIT_ALLOW_PROTOCOL", "file:git:http:https:ssh")
          .run("clone", "--quiet", "--", url, target.toString());
    } catch (Refusal e) {
      throw Refusal.failed(
          new Environment(user.environment()).redactor().redact(String.valueOf(e.getMessage())),
          "Check the address. For a private repository over https, first run: gh auth setup-git");
    }
    return target.toRealPath();
  }

  /** Creates a repository that is named after the idea and contains only a team. */
  public Path create(String idea, @Nullable Path into) throws IOException {
    Path root = Files.createDirectories(unusedFolder(into, Names.slug(idea))).toRealPath();
    git(root).run("init", "--quiet");
    var _ = createTeam(root, TeamPlace.Kind.LOCAL);
    commit(root, "Create the team");
    return root;
  }

  /** Deletes the repository that {@link #create} has just created. */
  public void discard(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  /** Commits every file of a new repository. */
  public void commit(Path root, String message) {
    git(root).run("add", "--all");
    Commits.commitIndex(git(root).asUser(), message);
  }

  private Path unusedFolder(@Nullable Path into, String name) throws IOException {
    if (into == null) {
      user.home().secure();
      Path parent = PrivateFiles.createFolder(user.home().projects());
      return Stream.iterate(1, n -> n + 1)
          .map(n -> parent.resolve(n == 1 ? name : name + "-" + n))
          .filter(Files::notExists)
          .findFirst()
          .orElseThrow();
    }
    if (Files.exists(into) && !Arrays.equals(into.toFile().list(), new String[0])) {
      throw Refusal.invalid(into + " already exists and is not empty", "Give --into a new folder.");
    }
    Files.createDirectories(requireNonNull(into.getParent()));
    return into;
  }

  /** Registers the repository, and makes git ignore rallish's worktrees in it. */
  public Project register(Path root) throws IOException {
    Project project = projects.add(root, origin(root).orElse(null));
    exclude(root, Worktrees.ignorePattern());
    return project;
  }

  /**
   * Creates the proposed team if the repository has no team, hidden from {@code git status}.
   * Returns whether a team was created.
   */
  public boolean addTeamIfMissing(Path root, TeamPlace.Kind kind) throws IOException {
    if (new TeamPlaces(user).find(root).isPresent()) {
      return false;
    }
    if (kind == TeamPlace.Kind.LOCAL) {
      exclude(root, "/.squad/");
    }
    return createTeam(root, kind);
  }

  private boolean createTeam(Path root, TeamPlace.Kind kind) throws IOException {
    TeamProposal proposal = TeamProposal.of(root, user.environment());
    return new TeamPlaces(user)
        .create(root, kind)
        .change(
            "Create the team",
            folder -> {
              new RosterEditor(folder).createTeam(proposal);
              return true;
            });
  }

  private static void exclude(Path root, String pattern) throws IOException {
    Path file =
        Files.createDirectories(MainWorktree.of(root).orElseThrow().common().resolve("info"))
            .resolve("exclude");
    String text = Files.exists(file) ? Files.readString(file, ISO_8859_1) : "";
    if (text.lines().noneMatch(pattern::equals)) {
      Files.writeString(
          file,
          (text.isEmpty() || text.endsWith("\n") ? "" : "\n") + pattern + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    }
  }

  private Optional<String> origin(Path root) {
    return new Remote(root, user.gitEnvironment())
        .url()
        .flatMap(url -> RepositoryUrl.parse(url, root))
        .map(RepositoryUrl::key);
  }

  private Git git(Path folder) {
    return new Git(folder, user.gitEnvironment());
  }
}
