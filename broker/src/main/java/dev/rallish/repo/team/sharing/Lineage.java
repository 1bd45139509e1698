package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.files.Skill;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sharing.Copies.Copy;
import dev.rallish.repo.team.sharing.Upstream.Origin;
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
final class Lineage {
  static final int MAX_UPSTREAMS = 32;

  /** An upstream's content, and how it was obtained. */
  record Ancestor(UpstreamView view, Share share) {}

  private record Reading(
      Freshness state, Share share, @Nullable Instant syncedAt, List<String> warnings) {
    static Reading failed(Exception why) {
      return new Reading(
          Freshness.UNAVAILABLE, Share.NOTHING, null, List.of(Spelling.warning(why)));
    }
  }

  private final TeamPlace place;
  private final Ground ground;
  private final Copies copies;
  private final Set<Origin> seen = new HashSet<>();
  private final List<Ancestor> ancestors = new ArrayList<>();
  private final Map<Origin, Ancestor> broughtByChains = new HashMap<>();
  private int visits;

  private Lineage(TeamPlace place) {
    this.place = place;
    this.ground = Ground.of(place);
    this.copies = new Copies(place.user());
  }

  /**
   * Throws only if the team's own upstream.json cannot be read.
   *
   * @param syncing selects by name the upstreams to fetch first, together with their own upstreams
   */
  static List<Ancestor> of(TeamPlace place, Predicate<String> syncing) {
    List<Upstream> own = file(place.folder()).entries();
    return own.isEmpty() ? List.of() : new Lineage(place).walk(own, syncing);
  }

  static UpstreamFile file(TeamFolder folder) {
    return UpstreamFile.of(
        new FolderShelf(folder.root()).read(UpstreamFile.NAME, JsonText.MAX_BYTES).orElse(""));
  }

  static List<Origin> selves(TeamPlace place, Ground ground) {
    return Stream.of(ground.project(), ground.main(), place.folder().root())
        .map(Upstream::local)
        .toList();
  }

  private List<Ancestor> walk(List<Upstream> own, Predicate<String> syncing) {
    if (own.size() > MAX_UPSTREAMS) {
      throw Refusal.invalid(
          UpstreamFile.NAME + " has more than " + MAX_UPSTREAMS + " upstreams", "Remove some.");
    }
    seen.addAll(selves(place, ground));
    own.forEach(each -> visit(each, "", Optional.of(ground), syncing.test(each.name())));
    return List.copyOf(ancestors);
  }

  /**
   * Adds an upstream's own upstreams, and then the upstream itself.
   *
   * @param via the names that lead to it, each with a slash
   * @param base resolves relative paths. Empty unless the parent upstream is a local folder
   */
  private void visit(Upstream upstream, String via, Optional<Ground> base, boolean sync) {
    Origin origin;
    try {
      origin = origin(upstream, base);
    } catch (Refusal | InvalidPathException e) {
      ancestors.add(ancestor(upstream, via, Reading.failed(e), List.of()));
      return;
    }
    if (!seen.add(origin) && !via.isEmpty()) {
      return;
    }
    Reading reading = read(upstream, origin, sync, via.isEmpty());
    var extraWarnings = new ArrayList<>(reading.share.omissions());
    Optional<Ground> nestedBase =
        Optional.of(origin)
            .filter(each -> each.type() == Upstream.Type.LOCAL)
            .map(each -> ground.at(Path.of(each.address())));
    try {
      for (Upstream nested : UpstreamFile.of(reading.share.upstreams()).entries()) {
        if (++visits > 4 * MAX_UPSTREAMS || seen.size() > MAX_UPSTREAMS) {
          extraWarnings.add(
              "the chain is too long, so the rest of its own upstreams are left out.");
          break;
        }
        visit(nested, via + upstream.name() + "/", nestedBase, sync);
      }
    } catch (Refusal e) {
      extraWarnings.add("its own " + Spelling.warning(e));
    }
    // An upstream that the team lists directly keeps that position, even if another upstream
    // already included it.
    Ancestor ancestor = ancestor(upstream, via, reading, extraWarnings);
    if (via.isEmpty()) {
      Optional.ofNullable(broughtByChains.remove(origin)).ifPresent(ancestors::remove);
    } else {
      broughtByChains.put(origin, ancestor);
    }
    ancestors.add(ancestor);
  }

  private Origin origin(Upstream upstream, Optional<Ground> base) {
    if (base.isEmpty() && upstream.relative()) {
      throw Refusal.invalid(
          Spelling.shown(upstream.source())
              + " is relative to a folder that is not on this machine",
          "Ask the owners of the upstream that lists it to use a git URL.");
    }
    return upstream.origin(base.orElse(ground));
  }

  private Reading read(Upstream upstream, Origin origin, boolean sync, boolean own) {
    try {
      if (sync) {
        Copy copy = copies.keep(origin, fetch(origin));
        return new Reading(Freshness.OK, copy.share(), copy.syncedAt(), List.of());
      }
      if (origin.type() != Upstream.Type.GIT) {
        return new Reading(Freshness.OK, fetch(origin), null, List.of());
      }
      return copies
          .of(origin)
          .map(copy -> new Reading(Freshness.OK, copy.share(), copy.syncedAt(), List.of()))
          .or(() -> own ? squadsClone(upstream.name()) : Optional.empty())
          .orElseThrow(
              () -> Refusal.failed("it has not been fetched", "Run: rallish team upstream sync"));
    } catch (Refusal | IOException | UncheckedIOException | InvalidPathException e) {
      List<String> why = List.of(Spelling.warning(e) + " Its last good copy is used.");
      return copies
          .of(origin)
          .map(copy -> new Reading(Freshness.STALE, copy.share(), copy.syncedAt(), why))
          .orElseGet(() -> Reading.failed(e));
    }
  }

  /**
   * Reads Squad's copy as plain files. Git is never run there, because the folder may have come
   * from a clone.
   */
  private Optional<Reading> squadsClone(String name) {
    return Optional.of(new FolderShelf(place.folder().root()).path("_upstream_repos/" + name))
        .filter(Files::isDirectory)
        .map(clone -> new Reading(Freshness.OK, ShareReader.read(clone), null, List.of()));
  }

  private Share fetch(Origin origin) throws IOException {
    return switch (origin.type()) {
      case LOCAL -> ShareReader.read(Path.of(origin.address()));
      case EXPORT -> ShareReader.read(ExportShelf.of(Path.of(origin.address())));
      case GIT -> {
        try (var remote = GitRemote.open(ground, origin.address(), GitRemote.LIMIT)) {
          yield ShareReader.read(remote.files(origin.ref()), origin.address());
        }
      }
    };
  }

  private static Ancestor ancestor(
      Upstream upstream, String via, Reading reading, List<String> extraWarnings) {
    String name = via + Spelling.shown(upstream.name());
    Share share = reading.share;
    return new Ancestor(
        new UpstreamView(
            name,
            Spelling.shown(upstream.type()),
            Spelling.shown(upstream.source()),
            upstream.ref().isEmpty() ? null : Spelling.shown(upstream.ref()),
            reading.state,
            reading.syncedAt,
            share.skills().stream().map(Skill::name).toList(),
            !share.decisions().isBlank(),
            !share.wisdom().isBlank(),
            !share.routing().isBlank(),
            Stream.concat(reading.warnings.stream(), extraWarnings.stream())
                .map(warning -> "Upstream \"" + name + "\": " + warning)
                .toList()),
        share);
  }
}
