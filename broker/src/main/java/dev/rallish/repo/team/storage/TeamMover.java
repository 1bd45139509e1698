package dev.rallish.repo.team.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.EntryMerger;
import dev.rallish.repo.team.storage.branch.Notes;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Moves, exports and imports whole teams. It backs up files before it replaces or removes them. */
public record TeamMover(TeamPlaces places) {
  /** Asks the user a yes-or-no question. */
  public interface Confirmation {
    boolean confirm(String question) throws IOException;
  }

  /**
   * The result of a move or an import.
   *
   * @param backups folders that contain the replaced or removed files
   */
  public record MoveResult(
      TeamPlace.Kind kind, String folder, int files, List<String> backups, List<String> warnings) {}

  public MoveResult migrate(
      Path folder, TeamPlace.Kind to, boolean keepLocal, Confirmation confirmation)
      throws IOException {
    TeamPlace from = places.require(folder);
    if (from.kind() == to) {
      throw Refusal.invalid(
          "the team is in " + SharedTeams.where(from) + " already",
          "See: rallish team shared status");
    }
    SortedMap<String, byte[]> seen = read(from.folder());
    TeamPlace target = places.create(folder, to);
    if (from.kind() == TeamPlace.Kind.LOCAL && to == TeamPlace.Kind.ORPHAN) {
      confirmIgnoredFiles(from, seen.keySet(), confirmation);
    }
    boolean replace = mayReplace(target, seen, confirmation);
    var backups = new ArrayList<String>();
    int count =
        from.change(
            "Move the team",
            source -> {
              SortedMap<String, byte[]> files = read(source);
              target.change(
                  "Move the team here",
                  team -> {
                    put(files, team, replace, backups);
                    copyModes(files.keySet(), source, team);
                    return team;
                  });
              if (from.kind() == TeamPlace.Kind.LOCAL && !keepLocal) {
                backups.add(backUp(files, source));
                remove(files, source);
              }
              return files.size();
            });
    if (leavesRegistry(from, to)) {
      places.registry().remove(places.requireOrigin(folder));
    }
    return new MoveResult(
        to, target.folder().root().toString(), count, backups, warnings(folder, from, to));
  }

  /** Ignored files were not meant to be pushed, and a branch's history keeps them forever. */
  private static void confirmIgnoredFiles(
      TeamPlace from, Set<String> files, Confirmation confirmation) throws IOException {
    List<String> ignored =
        new Git(from.folder().root(), from.user().gitEnvironment())
            .fields("ls-files", "-z", "--others", "--ignored", "--exclude-standard");
    List<String> privateFiles =
        ignored.stream()
            .filter(files::contains)
            .filter(
                path -> !EntryMerger.isMemoryFile(path) && !path.startsWith(TeamFolder.INBOX + "/"))
            .toList();
    // If the whole team is ignored, that does not show that a particular file is private.
    if (privateFiles.isEmpty() || ignored.contains(TeamFolder.TEAM)) {
      return;
    }
    String which =
        Words.count(privateFiles.size(), "file")
            + " of the team, such as "
            + Clip.line(privateFiles.getFirst(), 100);
    if (!confirmation.confirm(
        "Git ignores "
            + which
            + ". Put all files on the branch anyway? A push sends them to origin.")) {
      throw Refusal.notNow(
          "the team was not moved, since git ignores " + which,
          "Move private files out of " + from.folder().root() + ", or add --yes.");
    }
  }

  /** The registry is searched before the branch, so its entry would hide the branch. */
  private static boolean leavesRegistry(TeamPlace from, TeamPlace.Kind to) {
    return from.kind() == TeamPlace.Kind.SHARED && to == TeamPlace.Kind.ORPHAN;
  }

  private List<String> warnings(Path folder, TeamPlace from, TeamPlace.Kind to) {
    var warnings = new ArrayList<String>();
    places
        .find(folder)
        .filter(used -> used.kind() != to)
        .ifPresent(
            used ->
                warnings.add(
                    "The team in "
                        + SharedTeams.where(used)
                        + " is found first, so it stays in use here until you remove it."));
    if (from.kind() == TeamPlace.Kind.LOCAL && hasDeletedTrackedFiles(from)) {
      warnings.add(
          "Git still tracks the files that were moved. Commit their removal, or a checkout brings them back and they hide this team.");
    }
    if (leavesRegistry(from, to)) {
      warnings.add(
          "Origin's URL no longer leads to "
              + from.folder().root()
              + ". After a push, other clones get the team with: rallish team fetch");
    }
    int pending =
        from.kind() == TeamPlace.Kind.ORPHAN ? new Notes(from.branch()).pending().size() : 0;
    if (pending > 0) {
      warnings.add(
          Words.count(pending, "pending note")
              + " stayed in git. Only a team on the orphan branch promotes notes.");
    }
    return warnings;
  }

  private static boolean hasDeletedTrackedFiles(TeamPlace place) {
    Path root = place.folder().root();
    return MainWorktree.of(root).isPresent()
        && new Git(TeamPlaces.top(root), place.user().gitEnvironment())
            .tryRun("--literal-pathspecs", "ls-files", "--deleted", "--", root.toString())
            .filter(files -> !files.isEmpty())
            .isPresent();
  }

  /** A team as JSON, and its number of files. */
  public record Export(String json, int files) {}

  public Export export(Path folder, Instant now) throws IOException {
    SortedMap<String, byte[]> files =
        places.require(folder).change("Export the team", TeamMover::read);
    String json = ExportFile.write(files, now);
    TeamFiles.requireWithinLimits("the export", files.size(), json.getBytes(UTF_8).length);
    return new Export(json, files.size());
  }

  /**
   * Writes the export and returns its number of files. Only an empty file or an earlier export is
   * overwritten.
   */
  public int export(Path folder, Path file, Instant now) throws IOException {
    Export export = export(folder, now);
    Path parent = file.getParent();
    if (parent == null || !Files.isDirectory(parent)) {
      throw Refusal.invalid(
          file + " is not in a folder that exists", "Make the folder, or name another file.");
    }
    if (Files.exists(file) && !mayOverwrite(file)) {
      throw Refusal.invalid(
          file + " exists, and is not a team's export", "Name another file, or - for stdout.");
    }
    new TeamFolder(parent.toRealPath())
        .write(file.getFileName().toString(), export.json().getBytes(UTF_8));
    return export.files();
  }

  /** A pipe or a device is not read, because the read may never end. */
  private static boolean mayOverwrite(Path file) throws IOException {
    try {
      return Files.isRegularFile(file)
          && (Files.size(file) == 0
              || !ExportFile.read(file.toString(), TextFile.read(file, TeamFiles.MAX_BYTES))
                  .isEmpty());
    } catch (Refusal notAnExport) {
      return false;
    }
  }

  /**
   * Imports the export as the folder's team.
   *
   * @param kind where to store the team. The default is where the current team is, or else in the
   *     repository
   */
  public MoveResult importTeam(
      Path folder,
      String name,
      String json,
      TeamPlace.@Nullable Kind kind,
      Confirmation confirmation)
      throws IOException {
    SortedMap<String, byte[]> files = ExportFile.read(name, json);
    Optional<TeamPlace> present = places.find(folder);
    if (kind != null && present.isPresent() && present.get().kind() != kind) {
      throw Refusal.invalid(
          "this repository has its team in " + SharedTeams.where(present.get()),
          "Leave out --to to replace that team, or move it first with: rallish team migrate --to "
              + Json.word(kind));
    }
    TeamPlace target =
        present.isPresent()
            ? present.get()
            : places.create(folder, requireNonNullElse(kind, TeamPlace.Kind.LOCAL));
    boolean replace = mayReplace(target, files, confirmation);
    var backups = new ArrayList<String>();
    return target.change(
        "Import a team",
        team -> {
          put(files, team, replace, backups);
          return new MoveResult(
              target.kind(), team.root().toString(), files.size(), backups, List.of());
        });
  }

  /** Asks before the lock is taken, because the user may take a long time to answer. */
  private static boolean mayReplace(
      TeamPlace target, Map<String, byte[]> files, Confirmation confirmation) throws IOException {
    if (!containsOtherTeam(read(target.folder()), files)) {
      return false;
    }
    if (!confirmation.confirm(
        "Replace the team in " + SharedTeams.where(target) + "? A backup is kept.")) {
      throw Refusal.notNow(
          "the team in " + SharedTeams.where(target) + " was not changed",
          "Add --yes to replace it.");
    }
    return true;
  }

  private static boolean containsOtherTeam(Map<String, byte[]> old, Map<String, byte[]> files) {
    return old.containsKey(TeamFolder.TEAM)
        && !old.keySet().stream()
            .allMatch(
                path ->
                    path.equals(PromotionLog.FILE)
                        || Arrays.equals(old.get(path), files.get(path)));
  }

  /** Existing files without a roster are kept, and their decisions and histories are merged. */
  private void put(
      Map<String, byte[]> files, TeamFolder team, boolean replace, List<String> backups)
      throws IOException {
    SortedMap<String, byte[]> old = read(team);
    if (!replace && containsOtherTeam(old, files)) {
      throw Refusal.notNow("the team in " + team.root() + " has just changed", "Try again.");
    }
    if (replace
        || old.keySet().stream()
            .anyMatch(
                path ->
                    files.containsKey(path) && !Arrays.equals(old.get(path), files.get(path)))) {
      backups.add(backUp(old, team));
    }
    var wanted = new TreeMap<>(files);
    for (Map.Entry<String, byte[]> each : old.entrySet()) {
      byte[] incoming = files.get(each.getKey());
      if (each.getKey().equals(PromotionLog.FILE)) {
        // The notes remain after the team is replaced. Without this log they would all be pending
        // again.
        wanted.merge(each.getKey(), each.getValue(), PromotionLog::merge);
      } else if (replace && incoming == null) {
        TeamFiles.delete(team, each.getKey());
      } else if (!replace
          && incoming != null
          && !Arrays.equals(incoming, each.getValue())
          && EntryMerger.isMemoryFile(each.getKey())) {
        wanted.put(each.getKey(), EntryMerger.merge(new byte[0], each.getValue(), incoming));
      }
    }
    write(wanted, team);
  }

  private String backUp(Map<String, byte[]> files, TeamFolder from) throws IOException {
    var backup = new TeamFolder(places.registry().backup());
    write(files, backup);
    copyModes(files.keySet(), from, backup);
    return backup.root().toString();
  }

  private static void copyModes(Set<String> paths, TeamFolder from, TeamFolder to) {
    paths.stream()
        .filter(path -> Files.isExecutable(from.path(path)))
        .forEach(path -> to.path(path).toFile().setExecutable(true));
  }

  /** Writes team.md last, so that an incomplete team is never found. */
  private static void write(Map<String, byte[]> files, TeamFolder team) throws IOException {
    for (String path :
        files.keySet().stream().sorted(comparing(TeamFolder.TEAM::equals)).toList()) {
      team.write(path, requireNonNull(files.get(path)));
      if (!Arrays.equals(files.get(path), Files.readAllBytes(team.path(path)))) {
        throw Refusal.failed(
            team.path(path) + " differs from what was just written",
            "Check the disk, and try again.");
      }
    }
  }

  /** Deletes team.md first. A file that was edited after it was copied is kept. */
  private static void remove(Map<String, byte[]> files, TeamFolder team) throws IOException {
    for (String path :
        files.keySet().stream().sorted(comparing(each -> !each.equals(TeamFolder.TEAM))).toList()) {
      if (team.has(path) && Arrays.equals(files.get(path), Files.readAllBytes(team.path(path)))) {
        TeamFiles.delete(team, path);
      }
    }
    if (Files.isDirectory(team.root())) {
      try (Stream<Path> left = Files.walk(team.root())) {
        // This deletes only empty folders.
        left.filter(
                each ->
                    Files.isDirectory(each, LinkOption.NOFOLLOW_LINKS)
                        && !each.startsWith(team.root().resolve("_upstream_repos")))
            .toList()
            .reversed()
            .forEach(each -> each.toFile().delete());
      }
    }
  }

  private static SortedMap<String, byte[]> read(TeamFolder team) throws IOException {
    var files = new TreeMap<String, byte[]>();
    for (String path : TeamFiles.in(team.root())) {
      files.put(path, Files.readAllBytes(team.path(path)));
    }
    return files;
  }
}
