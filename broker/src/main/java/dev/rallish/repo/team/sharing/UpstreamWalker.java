package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.Skill;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sharing.Upstream.Origin;
import dev.rallish.repo.team.sharing.UpstreamCache.Copy;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks a team's upstreams recursively, and lists them with the lowest priority first. */
final class UpstreamWalker {
  static final int MAX_UPSTREAMS = 32;

  /** An upstream's content, and how it was obtained. */
  record ResolvedUpstream(UpstreamView view, InheritedContent content) {}

  private record ReadResult(
      Freshness state,
      InheritedContent content,
      @Nullable Instant syncedAt,
      List<String> warnings) {
    static ReadResult failed(Exception why) {
      return new ReadResult(
          Freshness.UNAVAILABLE, InheritedContent.EMPTY, null, List.of(SourceSyntax.warning(why)));
    }
  }

  private final TeamPlace place;
  private final SourceResolver resolver;
  private final UpstreamCache cache;
  private final Set<Origin> seen = new HashSet<>();
  private final List<ResolvedUpstream> upstreams = new ArrayList<>();
  private final Map<Origin, ResolvedUpstream> indirectUpstreams = new HashMap<>();
  private int visits;

  private UpstreamWalker(TeamPlace place) {
    this.place = place;
    this.resolver = SourceResolver.of(place);
    this.cache = new UpstreamCache(place.user());
  }

  /**
   * Throws only if the team's own upstream.json cannot be read.
   *
   * @param syncing selects by name the upstreams to fetch first, together with their own upstreams
   */
  static List<ResolvedUpstream> of(TeamPlace place, Predicate<String> syncing) {
    List<Upstream> own = file(place.folder()).entries();
    return own.isEmpty() ? List.of() : new UpstreamWalker(place).walk(own, syncing);
  }

  static UpstreamFile file(TeamFolder folder) {
    return UpstreamFile.of(
        new FolderFileSource(folder.root())
            .read(UpstreamFile.NAME, LenientJson.MAX_BYTES)
            .orElse(""));
  }

  static List<Origin> ownOrigins(TeamPlace place, SourceResolver resolver) {
    return Stream.of(resolver.project(), resolver.main(), place.folder().root())
        .map(Upstream::local)
        .toList();
  }

  private List<ResolvedUpstream> walk(List<Upstream> own, Predicate<String> syncing) {
    if (own.size() > MAX_UPSTREAMS) {
      throw Refusal.invalid(
          UpstreamFile.NAME + " has more than " + MAX_UPSTREAMS + " upstreams", "Remove some.");
    }
    seen.addAll(ownOrigins(place, resolver));
    own.forEach(each -> visit(each, "", Optional.of(resolver), syncing.test(each.name())));
    return List.copyOf(upstreams);
  }

  /**
   * Adds an upstream's own upstreams, and then the upstream itself.
   *
   * @param via the names that lead to it, each with a slash
   * @param base resolves relative paths. Empty unless the parent upstream is a local folder
   */
  private void visit(Upstream upstream, String via, Optional<SourceResolver> base, boolean sync) {
    Origin origin;
    try {
      origin = origin(upstream, base);
    } catch (Refusal | InvalidPathException e) {
      upstreams.add(describe(upstream, via, ReadResult.failed(e), List.of()));
      return;
    }
    if (!seen.add(origin) && !via.isEmpty()) {
      return;
    }
    ReadResult result = read(upstream, origin, sync, via.isEmpty());
    var extraWarnings = new ArrayList<>(result.content.omissions());
    Optional<SourceResolver> nestedBase =
        Optional.of(origin)
            .filter(each -> each.type() == Upstream.Type.LOCAL)
            .map(each -> resolver.at(Path.of(each.address())));
    try {
      for (Upstream nested : UpstreamFile.of(result.content.upstreams()).entries()) {
        if (++visits > 4 * MAX_UPSTREAMS || seen.size() > MAX_UPSTREAMS) {
          extraWarnings.add(
              "the chain is too long, so the rest of its own upstreams are left out.");
          break;
        }
        visit(nested, via + upstream.name() + "/", nestedBase, sync);
      }
    } catch (Refusal e) {
      extraWarnings.add("its own " + SourceSyntax.warning(e));
    }
    // An upstream that the team lists directly keeps that position, even if another upstream
    // already included it.
    ResolvedUpstream resolved = describe(upstream, via, result, extraWarnings);
    if (via.isEmpty()) {
      Optional.ofNullable(indirectUpstreams.remove(origin)).ifPresent(upstreams::remove);
    } else {
      indirectUpstreams.put(origin, resolved);
    }
    upstreams.add(resolved);
  }

  private Origin origin(Upstream upstream, Optional<SourceResolver> base) {
    if (base.isEmpty() && upstream.isRelative()) {
      throw Refusal.invalid(
          SourceSyntax.forDisplay(upstream.source())
              + " is relative to a folder that is not on this machine",
          "Ask the owners of the upstream that lists it to use a git URL.");
    }
    return upstream.origin(base.orElse(resolver));
  }

  private ReadResult read(Upstream upstream, Origin origin, boolean sync, boolean own) {
    try {
      if (sync) {
        Copy copy = cache.save(origin, fetch(origin));
        return new ReadResult(Freshness.OK, copy.share(), copy.syncedAt(), List.of());
      }
      if (origin.type() != Upstream.Type.GIT) {
        return new ReadResult(Freshness.OK, fetch(origin), null, List.of());
      }
      return cache
          .of(origin)
          .map(copy -> new ReadResult(Freshness.OK, copy.share(), copy.syncedAt(), List.of()))
          .or(() -> own ? readSquadClone(upstream.name()) : Optional.empty())
          .orElseThrow(
              () -> Refusal.failed("it has not been fetched", "Run: rallish team upstream sync"));
    } catch (Refusal | IOException | UncheckedIOException | InvalidPathException e) {
      List<String> why = List.of(SourceSyntax.warning(e) + " Its last good copy is used.");
      return cache
          .of(origin)
          .map(copy -> new ReadResult(Freshness.STALE, copy.share(), copy.syncedAt(), why))
          .orElseGet(() -> ReadResult.failed(e));
    }
  }

  /**
   * Reads Squad's copy as plain files. Git is never run there, because the folder may have come
   * from a clone.
   */
  private Optional<ReadResult> readSquadClone(String name) {
    return Optional.of(new FolderFileSource(place.folder().root()).path("_upstream_repos/" + name))
        .filter(Files::isDirectory)
        .map(
            clone ->
                new ReadResult(Freshness.OK, InheritedContentReader.read(clone), null, List.of()));
  }

  private InheritedContent fetch(Origin origin) throws IOException {
    return switch (origin.type()) {
      case LOCAL -> InheritedContentReader.read(Path.of(origin.address()));
      case EXPORT -> InheritedContentReader.read(ExportFileSource.of(Path.of(origin.address())));
      case GIT -> {
        try (var remote = GitRemote.open(resolver, origin.address(), GitRemote.TIMEOUT)) {
          yield InheritedContentReader.read(remote.files(origin.ref()), origin.address());
        }
      }
    };
  }

  private static ResolvedUpstream describe(
      Upstream upstream, String via, ReadResult result, List<String> extraWarnings) {
    String name = via + SourceSyntax.forDisplay(upstream.name());
    InheritedContent content = result.content;
    return new ResolvedUpstream(
        new UpstreamView(
            name,
            SourceSyntax.forDisplay(upstream.type()),
            SourceSyntax.forDisplay(upstream.source()),
            upstream.ref().isEmpty() ? null : SourceSyntax.forDisplay(upstream.ref()),
            result.state,
            result.syncedAt,
            content.skills().stream().map(Skill::name).toList(),
            !content.decisions().isBlank(),
            !content.wisdom().isBlank(),
            !content.routing().isBlank(),
            Stream.concat(result.warnings.stream(), extraWarnings.stream())
                .map(warning -> "Upstream \"" + name + "\": " + warning)
                .toList()),
        content);
  }
}
