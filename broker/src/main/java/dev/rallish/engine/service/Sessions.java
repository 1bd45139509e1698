package dev.rallish.engine.service;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.AnswerRequest;
import dev.rallish.contract.Budget;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.PresetView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TakeRequest;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.prompt.TeamKeys;
import dev.rallish.engine.runner.Runner;
import dev.rallish.engine.runner.RunnerServices;
import dev.rallish.engine.runner.Workspaces;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.session.TurnOrder;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.UnstoredFiles;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Starts, finds and controls sessions. */
public final class Sessions {
  private final SessionStore store;
  private final Runner runner;
  private final Workspaces workspaces;
  private final Environment daemonEnvironment;
  private final SessionHistory history;
  private final RequestResolver resolver;
  private final SessionCreator creator;

  public Sessions(
      SessionStore store,
      Runner runner,
      RunnerServices tools,
      Presets presets,
      SessionHistory history,
      SessionTeam.Factory teams,
      KnownProjects projects,
      Environment daemonEnvironment) {
    this.history = history;
    this.store = store;
    this.runner = runner;
    this.workspaces = tools.workspaces();
    this.daemonEnvironment = daemonEnvironment;
    this.resolver = new RequestResolver(tools, presets, daemonEnvironment, teams, projects, store);
    this.creator = new SessionCreator(store, runner, workspaces);
  }

  /** Sets the scheduler of ceremonies. Call this before any session starts. */
  public void scheduleCeremoniesWith(CeremonyScheduler scheduler) {
    creator.scheduleCeremoniesWith(scheduler);
  }

  public SessionView start(StartRequest request, Caller caller) throws IOException {
    return start(request, caller, StartOptions.NONE).view();
  }

  public SessionLog start(StartRequest request, Caller caller, StartOptions startOptions)
      throws IOException {
    return creator.start(resolver.resolve(request, caller, startOptions), startOptions, null);
  }

  /** Checks a request with a preset as {@link #start} would, and starts nothing. */
  public SessionSettings dryRun(StartRequest request, Caller caller) {
    ResolvedRequest resolved = resolver.resolve(request, caller, StartOptions.NONE);
    return new SessionSettings(
        requireNonNull(resolved.preset()),
        resolved.roles(),
        resolved.rules(),
        resolved.guessTests(),
        resolved.budget(),
        resolved.notices());
  }

  /** The folder that the caller has named, if the caller may use it. */
  public Path repo(String named, Caller caller) {
    return resolver.repo(named, caller);
  }

  public SessionLog startExternalTask(ExternalTask externalTask) throws IOException {
    return creator.start(resolver.resolve(externalTask), StartOptions.NONE, null);
  }

  /** Adds an external caller's remark, and resumes the session if it is not running. */
  public void followUp(SessionLog log, String text, String key) {
    TextLimits.checkNote(text);
    if (log.session().running()) {
      log.submit(new Command.Say(text, key));
    } else {
      resume(log, Budget.NONE, text, key, daemonEnvironment);
    }
  }

  /** The presets that load, with the repository's if one is given. */
  public List<PresetView> presets(@Nullable Path repo) {
    return resolver.presets(repo);
  }

  public List<SessionView> list() {
    return store.list();
  }

  /** For people, who must also see a session whose log is damaged. */
  public List<SessionView> overview(@Nullable Integer latest) {
    if (latest != null && latest < 0) {
      throw Refusal.invalid("latest is " + latest, "Give zero or more.");
    }
    return store.overview(latest);
  }

  /** The session's view, after checking which listeners are still connected. */
  public SessionView show(String id) throws InterruptedException {
    SessionLog log = find(id);
    log.seatListeners().probeListeners();
    return log.view();
  }

  /** The session with exactly this id. Empty if it does not exist or cannot be read. */
  public Optional<SessionLog> lookUp(String id) {
    return store.lookUp(id);
  }

  public boolean waitsInQueue(SessionLog log) {
    return runner.waitsInQueue(log);
  }

  public SessionLog find(String id) {
    return store.find(id);
  }

  /**
   * For a session that has stopped: waits until none of its processes is left, and its decisions
   * are saved in the team's memory.
   */
  public void awaitIdle(SessionLog log) {
    runner.awaitIdle(log);
  }

  public SessionView stop(String id, StopCause how) {
    String detail =
        how == StopCause.INTERRUPT
            ? "You interrupted it."
            : how == StopCause.END ? "You ended it." : "You canceled it.";
    SessionLog log = find(id);
    SessionView stopped = stop(log, how, detail);
    // This is how a rally normally ends. An interrupt or a cancel must not wait for a locked team.
    if (how == StopCause.END) {
      log.awaitBackgroundListener();
    }
    return stopped;
  }

  public SessionView stop(SessionLog log, StopCause how, String detail) {
    return log.exclusively(
        () -> {
          runner.withGitTimeout(log, () -> keepLiveEdits(log));
          return SessionViews.of(runner.stop(log, how, detail));
        });
  }

  private void keepLiveEdits(SessionLog log) {
    Session session = log.session();
    try {
      if (session.due() == Session.Due.LIVE_SEAT) {
        log.submit(
            new Command.LeaveTurn(
                unfinished(
                    workspaces.open(session.plan(), log.folder(), runner.environmentOf(log)),
                    session)));
      }
    } catch (Refusal e) {
      // A session whose folder is gone must still be able to stop.
    }
  }

  private static String unfinished(Workspace workspace, Session session) {
    return Workspaces.snapshot(workspace, session, session.baton().turn() + "-unfinished");
  }

  public SessionView resume(String id, ResumeRequest request, Caller caller) {
    TextLimits.checkNote(request.note());
    Environment environment = environment(request.environment(), caller);
    SessionLog log = find(id);
    return log.exclusively(
        () -> {
          if (request.turns() != null && request.turns() != log.view().turns()) {
            throw Refusal.notNow(
                "session " + id + " has had more turns since you saw it",
                "Read its current state, then answer again.");
          }
          return resume(
              log,
              requireNonNullElse(request.budget(), Budget.NONE),
              request.note(),
              null,
              environment);
        });
  }

  private SessionView resume(
      SessionLog log,
      Budget asked,
      @Nullable String note,
      @Nullable String key,
      Environment environment) {
    return log.exclusively(
        () -> {
          Plan plan = log.session().plan();
          Budget budget =
              log.session().state().resumable()
                  ? creator.scheduler().limitsOnResume(log.session(), asked)
                  : asked;
          log.dryRun(
              new Command.Resume(
                  budget, note, key, log.session().progress().tree(), List.of(), BigDecimal.ZERO));
          BigDecimal cost = resolver.costSoFar(log.session(), budget);
          List<String> notices =
              resolver.check(
                  plan, Path.of(plan.place() == null ? "/" : plan.place().folder()), environment);
          runner.start(
              plan,
              environment,
              () -> {
                String tree =
                    Workspaces.snapshot(
                        workspaces.open(plan, log.folder(), environment), log.session(), "resumed");
                log.submit(new Command.Resume(budget, note, key, tree, notices, cost));
                return log;
              });
          return log.view();
        });
  }

  /**
   * Starts a new session, in a worktree, from the state of another session after one of its turns.
   */
  public SessionView fork(String id, ForkRequest request, Caller caller) throws IOException {
    caller.requireOwner("a fork");
    TextLimits.checkNote(request.note());
    if (request.from() == null) {
      throw Refusal.invalid(
          "a fork needs the turn to start from", "Give it as from; 0 is the session's start.");
    }
    SessionLog log = find(id);
    WorkLocation place = SessionHistory.placeWithCheckpoints(log.session());
    Session then = SessionHistory.after(log, request.from());
    Plan plan = then.plan();
    Environment environment = environment(request.environment(), caller);
    String first = TurnOrder.nextWorker(then);
    Budget budget = requireNonNullElse(request.budget(), Budget.NONE).over(log.session().budget());
    if (place.repo() == null) {
      throw Refusal.invalid(
          "session " + plan.id() + " has a private folder, and a fork needs a repository",
          "Take its work with: rallish session diff " + plan.id());
    }
    Path repo = Path.of(place.repo());
    ResolvedRequest resolved =
        ResolvedRequest.of(plan.task(), plan.roles(), plan.rules(), environment)
            .preset(plan.preset())
            .first(first)
            .budget(budget)
            .repo(repo)
            .worktree(true)
            .clientEnvironment(request.environment() != null)
            .env(plan.env())
            .notices(resolver.check(plan, repo, environment))
            .teamContext(new TeamContext(plan.context(), plan.team()))
            .build();
    Origin origin =
        then.asOrigin(request.note(), UnstoredFiles.storedPartOf(history.agentsBase(log, then)));
    return SessionViews.of(
        creator
            .start(
                resolved,
                new StartOptions(null, Map.of(), List.of(), origin),
                UnstoredFiles.storedPartOf(then.progress().tree()))
            .session());
  }

  public SessionView say(String id, SayRequest request) {
    if (request.text() == null || request.text().isBlank()) {
      throw Refusal.invalid("there is nothing to say", "Give the remark as text.");
    }
    TextLimits.checkNote(request.text());
    SessionLog log = find(id);
    return log.view(log.submit(new Command.Say(request.text(), null)));
  }

  /** Answers the tool call that waits for approval. */
  public SessionView answer(String id, boolean granted, AnswerRequest request) {
    SessionLog log = find(id);
    return log.view(
        log.submitIf(
            session -> {
              if (request.call() != null
                  && session.hold() != null
                  && !request.call().equals(session.hold().about())) {
                throw Refusal.notNow(
                    "another call is now waiting for approval", "Read it before you answer.");
              }
              return new Command.Answer(granted, "");
            }));
  }

  /** Accepts a live seat's report. */
  public SessionView turn(String id, TurnRequest request) {
    SessionLog log = find(id);
    String as = request.as();
    if (as == null) {
      throw Refusal.invalid("the turn does not name its role", "Give the role as \"as\".");
    }
    TextLimits.checkNote(request.summary());
    TextLimits.checkNote(request.scratch());
    Report report = TeamKeys.of(request, runner.environmentOf(log).redactor()::redact);
    SessionView passed =
        withTree(
            log,
            tree -> new Command.PassBaton(as, request.turn(), report, request.usage(), tree),
            Workspaces::checkpoint);
    if (!report.decisions().isEmpty()
        || !report.learnings().isEmpty()
        || passed.state() != State.RUNNING) {
      log.awaitBackgroundListener();
    }
    return passed;
  }

  /** Takes the baton from the live seat that holds it. */
  public SessionView take(String id, TakeRequest request) {
    TextLimits.checkNote(request.note());
    return withTree(
        find(id),
        tree -> new Command.TakeBaton(request.to(), request.note(), tree),
        Sessions::unfinished);
  }

  /**
   * Tries the command as a dry run first, so that a refused or repeated command creates no
   * checkpoint.
   */
  private SessionView withTree(
      SessionLog log,
      Function<String, Command> command,
      BiFunction<Workspace, Session, String> checkpoint) {
    return log.exclusively(
        () -> {
          Session session = log.session();
          if (!log.dryRun(command.apply(session.progress().tree()))) {
            return log.view(session);
          }
          Workspace workspace =
              workspaces.open(session.plan(), log.folder(), runner.environmentOf(log));
          return log.view(log.submit(command.apply(checkpoint.apply(workspace, session))));
        });
  }

  private Environment environment(@Nullable Map<String, String> clients, Caller caller) {
    if (clients == null) {
      return daemonEnvironment;
    }
    caller.requireLocal("an environment");
    return new Environment(clients);
  }
}
