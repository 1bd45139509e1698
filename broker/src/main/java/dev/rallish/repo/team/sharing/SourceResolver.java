package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Resolves the paths and sources in a team's JSON files.
 *
 * @param project the folder that the team works on
 * @param main the same folder in the main worktree, which has the sibling folders and ignored files
 * @param checkouts the folders whose content may have come from a clone
 */
record SourceResolver(Path project, Path main, List<Path> checkouts, TeamUser user) {
  static SourceResolver of(TeamPlace place) {
    Path checkout = place.checkout();
    Path top =
        Files.isRegularFile(checkout.resolve(".git"))
            ? MainWorktree.of(checkout).map(MainWorktree::top).orElse(checkout)
            : checkout;
    Path project = project(place);
    return new SourceResolver(
        project,
        project.startsWith(checkout) ? top.resolve(checkout.relativize(project)) : project,
        List.of(checkout, top),
        place.user());
  }

  static Path project(TeamPlace place) {
    return place.kind() == TeamPlace.Kind.LOCAL
        ? requireNonNull(place.folder().root().getParent())
        : place.checkout();
  }

  /** Returns a resolver for the files of an upstream in this folder. */
  SourceResolver at(Path folder) {
    return new SourceResolver(folder, folder, checkouts, user);
  }

  Path resolve(String path) {
    if (path.isBlank() || path.indexOf('\0') >= 0) {
      throw Refusal.invalid("its path or source is missing", "Add a path or a source.");
    }
    var environment = new Environment(user.environment());
    // A file that was written on Windows has backslashes.
    String slashed = path.replace('\\', '/');
    Path resolved = environment.resolve(project, slashed);
    return resolved.startsWith(project) ? resolved : environment.resolve(main, slashed);
  }

  /** Returns the address to pass to git: a URL unchanged, or an absolute path. */
  String address(String source) {
    if (SourceSyntax.isRemote(source)) {
      return source;
    }
    String path = source.startsWith("file:///") ? decoded(source) : source;
    if (path.startsWith("-") || path.matches("(?s)[^/]*:.*")) {
      throw Refusal.invalid(
          "\"" + SourceSyntax.forDisplay(source) + "\" is not the address of a git repository",
          "Use an https, ssh, git or file URL, user@host:path, or a path.");
    }
    return resolve(path).toString();
  }

  private static String decoded(String url) {
    try {
      return requireNonNull(URI.create(url).getPath());
    } catch (IllegalArgumentException notEscaped) {
      return url.substring("file://".length());
    }
  }

  /** A clone can contain a bare repository, whose hooks and settings git would use. */
  String requireSafeRepository(String address) throws IOException {
    if (SourceSyntax.isRemote(address)) {
      return address;
    }
    if (!Files.isDirectory(Path.of(address))) {
      throw Refusal.failed(address + " does not exist", "Check the source.");
    }
    Path real = Path.of(address).toRealPath();
    if (checkouts.stream().anyMatch(real::startsWith)) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          address + " is inside this repository, so its hooks may have come with a clone",
          "Use a git repository elsewhere.");
    }
    return real.toString();
  }
}
