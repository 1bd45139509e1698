package dev.rallish.jobs.dispatch;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.runner.Toolkit;
import dev.rallish.engine.service.Limits;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts, finishes, lists and cleans dispatches. Each has a lock, so any thread may call this. */
public final class Dispatches {
  private final Home home;
  private final Sessions sessions;
  private final Toolkit tools;
  private final Environment daemonEnvironment;
  private final Tickets tickets;
  private final Stages stages;
  private final Map<Key, Object> locks = new ConcurrentHashMap<>();
  private final Map<Key, CompletableFuture<Void>> attended = new ConcurrentHashMap<>();

  private record Key(Path root, String name) {}

  public Dispatches(Home home, Sessions sessions, Toolkit tools, Environment daemonEnvironment) {
    this.home = home;
    this.sessions = sessions;
    this.tools = tools;
    this.daemonEnvironment = daemonEnvironment;
    this.tickets = new Tickets(home);
    this.stages = new Stages(sessions);
  }

  /** The folder's repository, in the client's environment if there is one. */
  public Desk desk(Path folder, StartRequest.@Nullable Local local) {
    Map<String, String> clients = local == null ? null : local.environment();
    return Desk.at(
        Desk.rootOf(folder),
        clients == null ? daemonEnvironment : new Environment(clients),
        home,
        tools);
  }

  private Object lock(Key key) {
    return locks.computeIfAbsent(key, _ -> new Object());
  }

  /**
   * Returns once its session runs. What is there already is used again, and one that is under way
   * is left as it is.
   */
  public DispatchView start(Path folder, DispatchRequest request) throws IOException {
    if (request.kind() == null
        || !DispatchCheckout.validName(request.kind().nameOf(request.number()))) {
      throw Refusal.invalid(
          "a dispatch needs its kind and a number from 1", "Such as: rallish dispatch issue 42");
    }
    Limits.note(request.feedback());
    Desk desk = desk(folder, request.local());
    boolean issue = request.kind() == DispatchView.Kind.ISSUE;

    var job = new Job(desk, sessions, tickets, request, new ArrayList<>());

    var key = new Key(desk.root(), job.name());
    synchronized (lock(key)) {
      if (job.earlierSession().filter(log -> log.session().running()).isPresent()) {
        return stages.of(
            job.earlier().orElseThrow(),
            true,
            List.of("It is under way already, as it was first asked for."));
      }
      Ticket ticket = issue ? IssueJob.begin(job) : PullJob.begin(job);
      Optional.ofNullable(ticket.session())
          .filter(_ -> ticket.outcome() == null && !attended.containsKey(key) && !request.prepare())
          .flatMap(sessions::lookUp)
          .ifPresent(log -> attend(log, desk.environment()));
      return stages.of(ticket, attended.containsKey(key), job.notices());
    }
  }

  /**
   * For each session that starts or is resumed, by whomever. If it is a dispatch's and completes,
   * its result is dealt with.
   */
  public void attend(SessionLog log, Environment environment) {
    Plan plan = log.session().plan();
    String name = plan.labels().get(Job.LABEL);
    if (name == null || plan.place() == null || plan.place().repo() == null) {
      return;
    }
    var key = new Key(Path.of(plan.place().repo()), name);
    var over = new CompletableFuture<Void>();
    attended.put(key, over);
    Thread.ofVirtual()
        .name("dispatch-" + plan.id())
        .start(
            () -> {
              try {
                var _ = log.awaitStop();
                sessions.awaitIdle(log);
                synchronized (lock(key)) {
                  try {
                    finish(key, log, environment);
                  } finally {
                    attended.remove(key, over);
                  }
                }
              } catch (InterruptedException | IOException e) {
                // The ticket then shows it as stopped, and to dispatch it again finishes it.
              } finally {
                attended.remove(key, over);
                over.complete(null);
              }
            });
  }

  private void finish(Key key, SessionLog log, Environment environment) throws IOException {
    Session session = log.session();
    Ticket ticket = tickets.find(key.root(), key.name()).orElse(null);
    if (ticket == null
        || !session.id().equals(ticket.session())
        || ticket.outcome() != null
        || session.state() != State.COMPLETED) {
      return;
    }
    Desk desk = Desk.at(key.root(), environment, home, tools);
    try {
      tickets.save(
          ticket.ended(
              ticket.subject().kind() == DispatchView.Kind.ISSUE
                  ? IssueJob.finish(desk, ticket, session)
                  : PullJob.finish(desk, ticket, log)));
    } catch (Refusal e) {
      tickets.save(ticket.ended(Ticket.Outcome.of(e)));
    }
  }

  /** With {@code wait}, only once its session has stopped and its result is dealt with. */
  public DispatchView show(Path folder, String name, boolean wait) {
    Path root = Desk.rootOf(folder);
    if (wait) {
      Optional.ofNullable(attended.get(new Key(root, name))).ifPresent(CompletableFuture::join);
    }
    return Optional.of(name)
        .filter(DispatchCheckout::validName)
        .flatMap(_ -> view(root, name))
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no dispatch \"" + Clip.line(name, 60) + "\"",
                    "See them with: rallish dispatch list"));
  }

  private Optional<DispatchView> view(Path root, String name) {
    // Asked first: the ticket has its outcome before the thread leaves.
    boolean busy = attended.containsKey(new Key(root, name));
    return tickets
        .find(root, name)
        .filter(ticket -> !ticket.cleaned() || !DispatchCheckout.in(root).contains(name))
        .map(ticket -> stages.of(ticket, busy, List.of()))
        .or(
            () ->
                DispatchCheckout.in(root).contains(name)
                    ? Optional.of(Stages.orphan(root, name))
                    : Optional.empty());
  }

  /** What a person has in an issue's worktree, and a new session would take for its own work. */
  public Optional<String> personsWork(Desk desk, int issue) {
    String name = DispatchView.Kind.ISSUE.nameOf(issue);
    DispatchCheckout checkout = desk.checkout(name);
    if (!checkout.exists()) {
      return Optional.empty();
    }
    Optional<Session> last =
        tickets
            .find(desk.root(), name)
            .filter(ticket -> !ticket.cleaned())
            .map(Ticket::session)
            .flatMap(sessions::lookUp)
            .map(SessionLog::session);
    // A turn that was cut off leaves files that no checkpoint holds.
    if (last.filter(
            session ->
                session.running()
                    || session.state() == State.INTERRUPTED
                    || session.state() == State.FAILED
                    || IssueJob.asLeftBy(session, checkout.work("")))
        .isPresent()) {
      return Optional.empty();
    }
    return checkout.precious(
        last.map(session -> session.annals().artifacts()).orElse(Map.of()), null);
  }

  /** The latest first. */
  public List<DispatchView> list(Path folder) {
    return sorted(viewsIn(Desk.rootOf(folder)));
  }

  /** Those of every repository that has had one. */
  public List<DispatchView> all() {
    return all(List.of());
  }

  /** Also those of these repositories, which may have only orphans. */
  public List<DispatchView> all(List<Path> more) {
    return sorted(
        Stream.concat(tickets.repositories().stream(), more.stream())
            .distinct()
            .flatMap(this::viewsIn));
  }

  private static List<DispatchView> sorted(Stream<DispatchView> views) {
    return views.sorted(Comparator.comparing(DispatchView::updatedAt).reversed()).toList();
  }

  private Stream<DispatchView> viewsIn(Path root) {
    return Stream.concat(
            tickets.of(root).stream().map(Ticket::name), DispatchCheckout.in(root).stream())
        .distinct()
        .flatMap(name -> view(root, name).stream());
  }

  public CleanResult clean(Path folder, CleanRequest request) throws IOException {
    Desk desk = desk(folder, null);
    var removed = new ArrayList<String>();
    var kept = new ArrayList<CleanResult.Kept>();
    for (DispatchView listed :
        request.name() == null ? list(folder) : List.of(show(folder, request.name(), false))) {
      synchronized (lock(new Key(desk.root(), listed.name()))) {
        DispatchView view = view(desk.root(), listed.name()).orElse(null);
        if (view != null && view.state() != DispatchView.Stage.CLEANED) {
          remove(desk, view, request)
              .ifPresentOrElse(
                  why -> kept.add(new CleanResult.Kept(view.name(), view.folder(), why)),
                  () -> removed.add(view.name()));
        }
      }
    }
    return new CleanResult(removed, kept);
  }

  /** Returns why it stays. */
  private Optional<String> remove(Desk desk, DispatchView view, CleanRequest request)
      throws IOException {
    if (view.state().underWay()) {
      return Optional.of("agents are at work in it");
    }
    if (view.state() != DispatchView.Stage.DONE && !request.all() && request.name() == null) {
      return Optional.of("it is " + Json.word(view.state()) + ", and not done; --all takes it");
    }
    DispatchCheckout checkout = desk.checkout(view.name());
    Optional<Ticket> ticket = tickets.find(desk.root(), view.name());
    var artifacts = new HashMap<>(ticket.map(each -> each.subject().artifacts()).orElse(Map.of()));
    Optional.ofNullable(view.session())
        .flatMap(sessions::lookUp)
        .ifPresent(log -> artifacts.putAll(log.session().annals().artifacts()));
    try {
      String branch =
          Optional.ofNullable(view.branch())
              .or(
                  () ->
                      checkout
                          .branch()
                          .filter(name -> name.startsWith("rally/" + view.number() + "-")))
              .orElse(null);
      Optional<String> precious =
          request.force() ? Optional.empty() : checkout.precious(artifacts, branch);
      if (precious.isPresent()) {
        return Optional.of("it has " + precious.get() + "; --force drops that");
      }
      checkout.remove(branch);
    } catch (Refusal e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
    if (ticket.isPresent()) {
      tickets.save(ticket.get().asCleaned());
    }
    return Optional.empty();
  }

  /** Whether a commit, a push or a post is under way. */
  public boolean finishing() {
    return attended.keySet().stream()
        .flatMap(key -> view(key.root(), key.name()).stream())
        .anyMatch(view -> view.state() == DispatchView.Stage.FINISHING);
  }
}
