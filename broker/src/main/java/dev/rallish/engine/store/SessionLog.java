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
import dev.rallish.engine.session.Views;
import dev.rallish.platform.home.Disk;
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
  private final Audience audience = new Audience();
  private final BackgroundTasks background = new BackgroundTasks();
  private final Object lifecycle = new Object();
  private volatile Head head;
  private volatile @Nullable String stalled;
  private volatile @Nullable Output latestOutput;
  private volatile @Nullable Witness witness;
  private volatile Onlooker onlooker = Onlooker.NOBODY;
  private boolean abandoned;

  private record Head(Session session, long seq, long monotonicMillis) {}

  /** Sees one event of a replay. */
  public interface Step {
    void accept(Session before, Event event, Session after);
  }

  /**
   * Does slow work, such as writing a team's files, for events that are on disk. It is called for
   * one event at a time, in order, on a thread that does not hold the write lock.
   */
  public interface Witness {
    /** Called under the write lock, so it must not wait. */
    boolean wants(Event event);

    /** Comes before its first event. Returns what the user should be told. */
    Optional<String> begin();

    /** Returns what the user should be told. */
    Optional<String> see(Session before, Event event, Session after);
  }

  /** Hears of every session, under its write lock. It must neither wait, throw nor touch a file. */
  public interface Onlooker {
    Onlooker NOBODY = new Onlooker() {};

    default void see(Event event, Session after) {}

    default void hear(String session, Output output) {}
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
    var entry = new Entry(1, new Now(clock.wall(), Duration.ZERO), created);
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

  /** A state of this session in the contract's terms, with who is listening now. */
  public SessionView view(Session session) {
    String why = stalled;
    Session shown =
        why == null || !session.running()
            ? session
            : session.apply(
                new Event.Held(new Hold(SessionView.WaitingFor.DISK, null, why)),
                new Now(session.annals().updatedAt(), Duration.ZERO));
    return Views.of(shown, clock.wall(), audience.roles());
  }

  public SessionView view() {
    return view(session());
  }

  /**
   * Says why the session waits for the disk, which no line can record; or that it no longer does.
   */
  public void stall(@Nullable String why) {
    stalled = why;
    subscriptions.forEach(Subscription::wake);
  }

  public boolean stalled() {
    return stalled != null;
  }

  /** Ends a session whose log can no longer be written, for those who watch it now. */
  public synchronized void abandon(String why) {
    var end = new Event.Ended(State.FAILED, Reason.BROKER_ERROR, why);
    long millis = clock.monotonicMillis();
    head = new Head(head.session().apply(end, now(head, millis)), head.seq(), millis);
    abandoned = true;
    subscriptions.forEach(Subscription::wake);
  }

  /** Replaces the witness. The earlier one still sees its own events first. */
  public synchronized void witnessedBy(Witness one) {
    witness = one;
    inBackground(one::begin);
  }

  /**
   * Waits, for a limited time, until the witness has seen the events so far and its notices are in
   * the log. The caller must hold none of this session's locks that others need meanwhile.
   */
  public void awaitWitness() {
    background.await();
  }

  private void inBackground(Supplier<Optional<String>> task) {
    background.add(() -> task.get().ifPresent(notice -> submit(new Command.Notify(notice))));
  }

  void watchedBy(Onlooker one) {
    onlooker = one;
  }

  public Audience audience() {
    return audience;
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
   * @throws Refusal if the session does not take it, or the log cannot be written
   */
  public synchronized Session submit(Command command) {
    long millis = clock.monotonicMillis();
    Now now = now(head, millis);
    Session session = head.session();
    long seq = head.seq();
    var lines = new ArrayList<String>();
    var sightings = new ArrayList<Supplier<Optional<String>>>();
    Witness present = witness;
    List<Event> events = session.decide(command, now);
    for (Event event : events) {
      lines.add(new Entry(++seq, now, event).toJson());
      Session before = session;
      Session after = session.apply(event, now);
      if (present != null && present.wants(event)) {
        sightings.add(() -> present.see(before, event, after));
      }
      session = after;
      now = now.afterEvent();
    }
    if (lines.isEmpty()) {
      return session();
    }
    if (abandoned) {
      // What it holds is no longer what its log says, so a line from here would not follow.
      throw Refusal.failed(
          folder.log() + " could not be written, so the session was given up",
          "Mend that, and have it read again with: rallish daemon stop");
    }
    try {
      if (session.running() && !head.session().running()) {
        folder.markRunning();
      }
      journal.append(lines);
    } catch (IOException e) {
      throw Disk.refusal(e, folder.path());
    }
    // Before the new state shows, so that whoever sees an end also finds these to wait for.
    sightings.forEach(this::inBackground);
    head = new Head(session, seq, millis);
    summarize();

    subscriptions.forEach(Subscription::wake);
    for (Event event : events) {
      onlooker.see(event, session);
    }
    return session;
  }

  /**
   * Throws the refusal that the command would meet, and otherwise says whether it would change
   * anything.
   */
  public boolean rehearse(Command command) {
    Head latest = head;
    return !latest.session().decide(command, now(latest, clock.monotonicMillis())).isEmpty();
  }

  /** Runs a change that spans effects and events, such as a resume, with no other under way. */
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
    onlooker.hear(head.session().id(), output);
  }

  /** Gives the log's lines from a byte offset on, and returns the offset after them. */
  public long read(long offset, Consumer<String> lines) {
    try {
      return journal.read(offset, lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Goes through the whole history again. */
  public void replay(Step step) {
    read(0, new Replay(folder.log(), step));
  }

  private void summarize() {
    if (!head.session().running()) {
      folder.markStopped(Views.of(head.session()), journal.size());
    }
  }

  private Now now(Head latest, long millis) {
    return new Now(clock.wall(), Duration.ofMillis(Math.max(0, millis - latest.monotonicMillis())));
  }

  /** Returns the session once it has stopped, and its witness has seen that. */
  public Session awaitStop() throws InterruptedException {
    try (Subscription news = subscribe(false)) {
      while (session().running()) {
        news.awaitNews(Duration.ofDays(1));
      }
      Session stopped = session();
      awaitWitness();
      return stopped;
    }
  }

  /** Lets nothing come between the look at the session and the command that is made from it. */
  public synchronized Session submitIf(Function<Session, Command> command) {
    return submit(command.apply(session()));
  }
}
