package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Lists, syncs, adds and removes a team's upstreams. */
public record Upstreams(TeamPlace place) {
  /** Lists the upstreams, lowest priority first, without using the network. */
  public List<UpstreamView> list() {
    return views(_ -> false);
  }

  /** Fetches all upstreams, or only the named one. If a fetch fails, the last good copy is kept. */
  public List<UpstreamView> sync(Optional<String> only) {
    Optional<String> name = only.map(SourceSyntax::normalize);
    name.ifPresent(one -> indexOf(one, UpstreamWalker.file(place.folder())));
    return views(each -> name.orElse(each).equals(each)).stream()
        .filter(view -> name.stream().allMatch(one -> (view.name() + "/").startsWith(one + "/")))
        .toList();
  }

  /**
   * Adds an upstream that overrides the others, and fetches it. An unreachable git remote is still
   * added.
   *
   * @param from the folder that a relative source is resolved against
   * @param ref empty for the default branch
   */
  public UpstreamView add(String source, Path from, Optional<String> name, String ref)
      throws IOException {
    SourceResolver resolver = SourceResolver.of(place);
    Upstream upstream = describe(source, resolver, from, name, ref);
    Upstream.Origin origin = upstream.origin(resolver);
    if (UpstreamWalker.ownOrigins(place, resolver).contains(origin)) {
      throw Refusal.invalid(source + " is this team itself", "Name another team's folder.");
    }
    switch (origin.type()) {
      case LOCAL -> InheritedContentReader.read(Path.of(origin.address()));
      case EXPORT -> ExportFileSource.of(Path.of(origin.address()));
      case GIT -> resolver.requireSafeRepository(origin.address());
    }
    place.change(
        "Add the upstream " + upstream.name(),
        folder -> {
          UpstreamFile file = readRaw(folder);
          requireCanAdd(file, upstream);
          return save(folder, file.with(upstream, Instant.now()));
        });
    return sync(Optional.of(upstream.name())).getLast();
  }

  /**
   * Removes the upstream but keeps its cached copy, because another team on this machine may use
   * it.
   */
  public void remove(String name) throws IOException {
    place.change(
        "Remove the upstream " + SourceSyntax.forDisplay(name),
        folder -> {
          UpstreamFile file = readRaw(folder);
          return save(folder, file.without(indexOf(SourceSyntax.normalize(name), file)));
        });
  }

  private List<UpstreamView> views(Predicate<String> syncing) {
    return UpstreamWalker.of(place, syncing).stream()
        .map(UpstreamWalker.ResolvedUpstream::view)
        .toList();
  }

  private static Upstream describe(
      String source, SourceResolver resolver, Path from, Optional<String> name, String ref) {
    if (SourceSyntax.hasCredentials(source)
        && !source.matches("https://[\\w.-]+@dev\\.azure\\.com/.*")) {
      throw Refusal.invalid(
          "the URL contains credentials, and upstream.json is shared with others",
          "Remove them, and let git's credential helper supply them.");
    }
    String address = resolver.at(from).address(source);
    String last = address.replaceFirst("(/\\.squad|/\\.ai-team|/?\\.git|\\.json)?/*$", "");
    String named = name.orElseGet(() -> Names.slug(last.replaceFirst(".*[/:]", "")));
    if (SourceSyntax.isRemote(source) || source.startsWith("file:")) {
      return new Upstream(named, "git", source, ref);
    }
    Path path = Path.of(address);
    boolean bare =
        Files.isRegularFile(path.resolve("HEAD")) && Files.isDirectory(path.resolve("objects"));
    String type = Files.isRegularFile(path) ? "export" : bare || !ref.isEmpty() ? "git" : "local";
    if (type.equals("export") && !ref.isEmpty()) {
      throw Refusal.invalid("an export has no branches", "Leave out --ref.");
    }
    // A relative path stays relative, so that it also works in a colleague's clone.
    Path start = path.startsWith(resolver.project()) ? resolver.project() : resolver.main();
    String written = source.matches("(?s)(/|~/).*") ? source : start.relativize(path).toString();
    return new Upstream(named, type, written.isEmpty() ? "." : written, ref);
  }

  private static void requireCanAdd(UpstreamFile file, Upstream upstream) {
    if (file.names().contains(upstream.name())) {
      throw Refusal.invalid(
          "there is an upstream named " + upstream.name() + " already",
          "Choose another with --name, or run: rallish team upstream remove " + upstream.name());
    }
    if (file.entries().size() >= UpstreamWalker.MAX_UPSTREAMS) {
      throw Refusal.invalid(
          "a team can have at most " + UpstreamWalker.MAX_UPSTREAMS + " upstreams",
          "Remove one first.");
    }
  }

  private static int indexOf(String name, UpstreamFile file) {
    if (!file.names().contains(name)) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "the team has no upstream named " + SourceSyntax.forDisplay(name),
          Words.didYouMean(name, file.names()) + "See: rallish team upstream list");
    }
    return file.names().indexOf(name);
  }

  /** Reads the file with its byte-order mark and line endings, which a normal read drops. */
  private static UpstreamFile readRaw(TeamFolder folder) throws IOException {
    var _ = UpstreamWalker.file(folder);
    byte[] bytes = folder.openForEditing(UpstreamFile.NAME).bytes();
    return UpstreamFile.of(new String(bytes, TextFile.charsetOf(bytes)));
  }

  private static UpstreamFile save(TeamFolder folder, UpstreamFile file) throws IOException {
    Charset charset = TextFile.charsetOf(folder.openForEditing(UpstreamFile.NAME).bytes());
    folder.write(UpstreamFile.NAME, file.text().getBytes(charset));
    return file;
  }
}
