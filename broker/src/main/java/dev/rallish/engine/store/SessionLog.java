package dev.rallish.engine.store;

import dev.rallish.contract.Output;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Hold;
import dev.rallish.engine.session.Now;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.journal.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A session's one writer: decide, append, sync, apply, and only then tell the listeners. */
public final class SessionLog {
  private final SessionFolder folder;
  private final Journal journal;
  private final Clock clock;
  private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
  private final SeatListeners seatListeners = new SeatListeners();
  private final BackgroundTasks background = new BackgroundTasks();
  private final Object lifecycle = new Object();
  private volatile Head head;
  private volatile @Nullable String waitsForDisk;
  private volatile @Nullable Output latestOutput;
  private volatile @Nullable BackgroundListener backgroundListener;
  private volatile GlobalListener globalListener = GlobalListener.NONE;
  private boolean abandoned;

  private record Head(Session session, long seq, long monotonicMillis) {}

  /** Receives one event of a replay. */
  public interface ReplayListener {
    void accept(Session before, Event event, Session after);
  }

  /**
   * Does slow work, such as writing a team's files, for events that are on disk. It is called for
   * one event at a time, in order, on a thread that does not hold the write lock.
   */
  public interface BackgroundListener {
    /** Called under the write lock, so it must not wait. */
    boolean wants(Event event);

    /** Called before the first event. Returns a notice for the user, if any. */
    Optional<String> begin();

    /** Returns a notice for the user, if any. */
    Optional<String> onEvent(Session before, Event event, Session after);
  }

  /**
   * Receives the events and output of every session, under that session's write lock. It must not
   * wait, throw or access a file.
   */
  public interface GlobalListener {
    GlobalListener NONE = new GlobalListener() {};

    default void onEvent(Event event, Session after) {}

    default void onOutput(String session, Output output) {}
  }

  private SessionLog(
      SessionFolder folder, Journal journal, Clock clock, Session session, long seq) {
    this.folder = folder;
    this.journal = journal;
    this.clock = clock;
    this.head = new Head(session, seq, clock.monotonicMillis());
  }

  static SessionLog create(SessionFolder folder, Clock clock, Event.Created created)
      throws IOException {
    var entry = new LogEntry(1, new Now(clock.wall(), Duration.ZERO), created);
    folder.markRunning();
    Journal journal = Journal.create(folder.log());
    journal.append(List.of(entry.toJson()));
    return new SessionLog(folder, journal, clock, Session.start(created, entry.now().at()), 1);
  }

  static Optional<SessionLog> open(SessionFolder folder, Clock clock) throws IOException {
    var replay = new Replay(folder.log(), (_, _, _) -> {});
    Journal journal = Journal.open(folder.log(), replay);
    Optional<SessionLog> log =
        replay
            .session()
            .map(session -> new SessionLog(folder, journal, clock, session, replay.lines()));
    if (log.isPresent() && folder.summary().isEmpty()) {
      log.get().summarize();
    }
    return log;
  }

  /** The session as it is now, its clock included. */
  public Session session() {
    Head latest = head;
    return latest.session().at(now(latest, clock.monotonicMillis()));
  }

  /** The view of a state of this session, with the seats that are listening now. */
  public SessionView view(Session session) {
    String why = waitsForDisk;
    Session shown =
        why == null || !session.running()
            ? session
            : session.apply(
                new Event.Held(new Hold(SessionView.WaitingFor.DISK, null, why)),
                new Now(session.metadata().updatedAt(), Duration.ZERO));
    return SessionViews.of(shown, clock.wall(), seatListeners.roles());
  }

  public SessionView view() {
    return view(session());
  }

  /**
   * Sets why the session waits for the disk, which cannot be written to the log. Null ends the
   * wait.
   */
  public void setDiskWait(@Nullable String why) {
    waitsForDisk = why;
    subscriptions.forEach(Subscription::wake);
  }

  public boolean waitsForDisk() {
    return waitsForDisk != null;
  }

  /**
   * Ends a session whose log can no longer be written. The end exists only in memory, for current
   * listeners.
   */
  public synchronized void abandon(String why) {
    var end = new Event.Ended(State.FAILED, Reason.BROKER_ERROR, why);
    long millis = clock.monotonicMillis();
    head = new Head(head.session().apply(end, now(head, millis)), head.seq(), millis);
    abandoned = true;
    subscriptions.forEach(Subscription::wake);
  }

  /** Replaces the background listener. The previous listener first finishes its own events. */
  public synchronized void setBackgroundListener(BackgroundListener listener) {
    backgroundListener = listener;
    inBackground(listener::begin);
  }

  /**
   * Waits, for a limited time, until the background listener has handled the events so far and its
   * notices are in the log. The caller must hold none of this session's locks that others need
   * meanwhile.
   */
  public void awaitBackgroundListener() {
    background.await();
  }

  private void inBackground(Supplier<Optional<String>> task) {
    background.add(() -> task.get().ifPresent(notice -> submit(new Command.Notify(notice))));
  }

  void setGlobalListener(GlobalListener listener) {
    globalListener = listener;
  }

  public SeatListeners seatListeners() {
    return seatListeners;
  }

  /** The number of its latest line. */
  public long seq() {
    return head.seq();
  }

  public SessionFolder folder() {
    return folder;
  }

  /**
   * Carries out a command, and returns the session once its events are on disk.
   *
   * @throws Refusal if the session does not accept it, or the log cannot be written
   */
  public synchronized Session submit(Command command) {
    long millis = clock.monotonicMillis();
    Now now = now(head, millis);
    Session session = head.session();
    long seq = head.seq();
    var lines = new ArrayList<String>();
    var listenerCalls = new ArrayList<Supplier<Optional<String>>>();
    BackgroundListener present = backgroundListener;
    List<Event> events = session.decide(command, now);
    for (Event event : events) {
      lines.add(new LogEntry(++seq, now, event).toJson());
      Session before = session;
      Session after = session.apply(event, now);
      if (present != null && present.wants(event)) {
        listenerCalls.add(() -> present.onEvent(before, event, after));
      }
      session = after;
      now = now.afterEvent();
    }
    if (lines.isEmpty()) {
      return session();
    }
    if (abandoned) {
      // The state in memory no longer matches the log, so a new line would make the log invalid.
      throw Refusal.failed(
          folder.log() + " could not be written, so the session was abandoned",
          "After you fix this, reload the session with: rallish daemon stop");
    }
    try {
      if (session.running() && !head.session().running()) {
        folder.markRunning();
      }
      journal.append(lines);
    } catch (IOException e) {
      throw DiskErrors.refusal(e, folder.path());
    }
    // Queue these before the new state is visible, so that a thread that sees the end can also wait
    // for them.
    listenerCalls.forEach(this::inBackground);
    head = new Head(session, seq, millis);
    summarize();

    subscriptions.forEach(Subscription::wake);
    for (Event event : events) {
      globalListener.onEvent(event, session);
    }
    return session;
  }

  /**
   * Checks a command without running it. Throws if it would be refused; otherwise returns whether
   * it would change anything.
   */
  public boolean dryRun(Command command) {
    Head latest = head;
    return !latest.session().decide(command, now(latest, clock.monotonicMillis())).isEmpty();
  }

  /**
   * Runs a change that spans effects and events, such as a resume, while no other such change is
   * running.
   */
  public <T> T exclusively(Supplier<T> change) {
    synchronized (lifecycle) {
      return change.get();
    }
  }

  public Subscription subscribe(boolean withOutput) {
    var subscription = new Subscription(withOutput, subscriptions::remove);
    subscriptions.add(subscription);
    // Whoever joins during a long tool call should see what the agent is doing.
    Output latest = latestOutput;
    Session session = head.session();
    if (latest != null && session.running() && latest.turn() == session.baton().turn()) {
      subscription.offer(latest);
    }
    return subscription;
  }

  /** Passes an agent's output to whoever listens now. */
  public void publish(Output output) {
    if (!output.text().isBlank()) {
      latestOutput = output;
    }
    subscriptions.forEach(subscription -> subscription.offer(output));
    globalListener.onOutput(head.session().id(), output);
  }

  /** Reads the log's lines, starting at a byte offset, and returns the offset after them. */
  public long read(long offset, Consumer<String> lines) {
    try {
      return journal.read(offset, lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Replays the whole log. */
  public void replay(ReplayListener step) {
    read(0, new Replay(folder.log(), step));
  }

  private void summarize() {
    if (!head.session().running()) {
      folder.markStopped(SessionViews.of(head.session()), journal.size());
    }
  }

  private Now now(Head latest, long millis) {
    return new Now(clock.wall(), Duration.ofMillis(Math.max(0, millis - latest.monotonicMillis())));
  }

  /** Returns the session once it has stopped, and its background listener has handled the stop. */
  public Session awaitStop() throws InterruptedException {
    try (Subscription changes = subscribe(false)) {
      while (session().running()) {
        changes.awaitChange(Duration.ofDays(1));
      }
      Session stopped = session();
      awaitBackgroundListener();
      return stopped;
    }
  }

  /** Builds a command from the current session and submits it, as one atomic step. */
  public synchronized Session submitIf(Function<Session, Command> command) {
    return submit(command.apply(session()));
  }
}
