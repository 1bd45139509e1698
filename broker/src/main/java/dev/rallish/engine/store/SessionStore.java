package dev.rallish.engine.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.session.Event;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.ref.WeakReference;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All sessions of a home. A log is read when it is asked for, and stays in memory while it is used.
 */
public final class SessionStore {
  private static final Logger LOG = System.getLogger(SessionStore.class.getName());

  /** No letters that read as digits, and no vowels, so that an id spells nothing. */
  private static final String ID_ALPHABET = "23456789bcdfghjkmnpqrstvwxz";

  private static final int ID_LENGTH = 8;
  private static final int LISTED_TASK_CHARS = 2_000;
  private static final Pattern ID = Pattern.compile("[0-9a-z]{1,64}");

  private final Home home;
  private final Clock clock;
  private final RandomGenerator random;
  private final Consumer<SessionLog> recover;
  private final Map<String, Slot> slots = new ConcurrentHashMap<>();

  private final SessionIndex index = new SessionIndex(this);
  private volatile SessionLog.GlobalListener globalListener = SessionLog.GlobalListener.NONE;

  /**
   * A weak reference, so a log has one writer while it is in use, and takes no memory afterwards.
   */
  private static final class Slot {
    private WeakReference<SessionLog> log = new WeakReference<>(null);
  }

  /**
   * Opens the store.
   *
   * @param recover called with each session that is read from disk as running, before anyone else
   *     sees it
   */
  public SessionStore(Home home, Clock clock, RandomGenerator random, Consumer<SessionLog> recover)
      throws IOException {
    this.home = home;
    this.clock = clock;
    this.random = random;
    this.recover = recover;
    PrivateFiles.createFolder(home.sessions());
    PrivateFiles.createFolder(home.running());
  }

  public SessionIndex index() {
    return index;
  }

  /** Sets the listener for all sessions. Call this before any session is opened. */
  public void setGlobalListener(SessionLog.GlobalListener listener) {
    globalListener = listener;
  }

  List<SessionFolder> folders() {
    return names(home.sessions()).stream().map(id -> new SessionFolder(home, id)).toList();
  }

  /** One session, in the form that lists use. */
  public Optional<SessionView> view(String id) {
    return views(Stream.of(id), Replay::viewOfDamagedLog).stream().findFirst();
  }

  /** Reads the sessions that were running when the last daemon ended. */
  public void recoverRunning() {
    // Oldest first, so that the queue keeps its order.
    names(home.running()).stream()
        .sorted(Comparator.comparingLong(id -> home.running().resolve(id).toFile().lastModified()))
        .forEach(this::openOrReport);
  }

  /** Makes the folder of a new session, whose name is its id. */
  public SessionFolder reserve() throws IOException {
    while (true) {
      String id =
          random
              .ints(ID_LENGTH, 0, ID_ALPHABET.length())
              .mapToObj(i -> ID_ALPHABET.substring(i, i + 1))
              .collect(joining());
      var folder = new SessionFolder(home, id);
      try {
        Files.createDirectory(folder.path());
        return folder;
      } catch (FileAlreadyExistsException e) {
        // Try another id.
      }
    }
  }

  public SessionLog create(SessionFolder folder, Event.Created created) throws IOException {
    Slot slot = slots.computeIfAbsent(created.plan().id(), _ -> new Slot());
    synchronized (slot) {
      SessionLog log = SessionLog.create(folder, clock, created);
      slot.log = new WeakReference<>(log);
      log.setGlobalListener(globalListener);
      globalListener.onEvent(created, log.session());
      return log;
    }
  }

  /** The session with this id, or the only one whose id starts with this prefix. */
  public SessionLog find(String idOrPrefix) {
    List<String> ids = List.of();
    if (ID.matcher(idOrPrefix).matches()) {
      boolean whole =
          slots.containsKey(idOrPrefix) || Files.isDirectory(home.sessions().resolve(idOrPrefix));
      ids =
          whole
              ? List.of(idOrPrefix)
              : names(home.sessions()).stream()
                  .filter(id -> id.startsWith(idOrPrefix))
                  .sorted()
                  .limit(5)
                  .toList();
    }
    if (ids.size() > 1) {
      throw Refusal.invalid(
          "more than one session starts with \"" + idOrPrefix + "\"",
          "Give more of the id, as in " + Words.list(ids, "or") + ".");
    }
    return ids.stream()
        .findFirst()
        .flatMap(this::open)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no session \"" + Clip.line(idOrPrefix, 60) + "\"",
                    "See them all with: rallish session list"));
  }

  public Optional<SessionLog> lookUp(String id) {
    return ID.matcher(id).matches() && Files.isDirectory(home.sessions().resolve(id))
        ? openOrReport(id)
        : Optional.empty();
  }

  /** Newest first. A session whose log is damaged is left out, and named in the daemon's log. */
  public List<SessionView> list() {
    return views(names(home.sessions()).stream(), _ -> Optional.empty());
  }

  /**
   * Like {@link #list}, but includes a damaged session as failed, if its first line can be read.
   *
   * @param latest how many of the most recently stopped sessions to return; null for all
   */
  public List<SessionView> overview(@Nullable Integer latest) {
    return views(
        latest == null ? names(home.sessions()).stream() : runningAndLatest(latest),
        Replay::viewOfDamagedLog);
  }

  /**
   * A folder's modification time is the time of its last summary, so no file must be read to choose
   * the sessions.
   */
  private Stream<String> runningAndLatest(int count) {
    Set<String> running = Set.copyOf(names(home.running()));
    File folder = home.sessions().toFile();
    return Stream.concat(
        running.stream(),
        names(home.sessions()).stream()
            .filter(id -> !running.contains(id))
            .map(id -> Map.entry(id, new File(folder, id).lastModified()))
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(count)
            .map(Map.Entry::getKey));
  }

  private List<SessionView> views(
      Stream<String> ids, Function<Path, Optional<SessionView>> ifDamaged) {
    return ids.map(id -> new SessionFolder(home, id))
        .flatMap(
            folder ->
                folder
                    .summary()
                    .or(() -> openOrReport(folder.id()).map(SessionLog::view))
                    .or(() -> ifDamaged.apply(folder.log()))
                    .stream())
        .map(SessionStore::withShortTask)
        .sorted(Comparator.comparing(SessionView::createdAt).reversed())
        .toList();
  }

  /** Shortens the task, because a list contains all sessions and a task can be megabytes long. */
  private static SessionView withShortTask(SessionView view) {
    return view.task().length() <= LISTED_TASK_CHARS
        ? view
        : Json.MAPPER.convertValue(
            Json.merged(view, Map.of("task", Clip.head(view.task(), LISTED_TASK_CHARS))),
            SessionView.class);
  }

  public void delete(SessionFolder folder) throws IOException {
    folder.delete();
    slots.remove(folder.id());
  }

  private Optional<SessionLog> openOrReport(String id) {
    try {
      return open(id);
    } catch (Refusal | UncheckedIOException e) {
      LOG.log(Level.WARNING, "Session {0} cannot be opened: {1}", id, e.getMessage());
      return Optional.empty();
    }
  }

  private Optional<SessionLog> open(String id) {
    Slot slot = slots.computeIfAbsent(id, _ -> new Slot());
    synchronized (slot) {
      SessionLog held = slot.log.get();
      if (held != null) {
        return Optional.of(held);
      }
      try {
        Optional<SessionLog> log = SessionLog.open(new SessionFolder(home, id), clock);
        log.ifPresent(each -> each.setGlobalListener(globalListener));
        log.filter(each -> each.session().running()).ifPresent(recover);
        log.ifPresent(each -> slot.log = new WeakReference<>(each));
        return log;
      } catch (NoSuchFileException e) {
        return Optional.empty();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static List<String> names(Path folder) {
    return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
        .filter(ID.asMatchPredicate())
        .toList();
  }
}
