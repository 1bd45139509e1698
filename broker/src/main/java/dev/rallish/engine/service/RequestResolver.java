package dev.rallish.engine.service;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.PresetView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.runner.RunnerServices;
import dev.rallish.engine.session.BudgetStatus;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a request to start a session, and fills in the values that it does not set. */
final class RequestResolver {
  private final RunnerServices tools;
  private final Presets presets;
  private final Environment daemonEnvironment;
  private final SessionTeam.Factory teams;
  private final KnownProjects projects;
  private final SessionStore store;

  RequestResolver(
      RunnerServices tools,
      Presets presets,
      Environment daemonEnvironment,
      SessionTeam.Factory teams,
      KnownProjects projects,
      SessionStore store) {
    this.teams = teams;
    this.projects = projects;
    this.store = store;
    this.tools = tools;
    this.presets = presets;
    this.daemonEnvironment = daemonEnvironment;
  }

  ResolvedRequest resolve(StartRequest request, Caller caller, StartOptions startOptions) {
    if (request.local() != null
        && !(caller == Caller.DASHBOARD && onlyPicksMembers(request.local()))) {
      caller.requireLocal("an environment, a test command or a role override");
    }
    if ((request.preset() == null) == (request.participants() == null)) {
      throw Refusal.invalid(
          "a session needs either a preset or participants",
          "Give one of the two, such as \"preset\": \"pair-review\".");
    }
    Config config = tools.config().current();
    StartRequest.Local local = requireNonNullElse(request.local(), StartRequest.Local.NONE);
    Environment environment =
        local.environment() == null ? daemonEnvironment : new Environment(local.environment());
    List<String> env = requireNonNullElse(local.env(), List.of());
    Path repo = request.repo() == null ? null : repo(request.repo(), caller, config);
    String task = TextLimits.checkTask(requireNonNullElse(request.task(), ""));
    Budget asked = requireNonNullElse(request.budget(), Budget.NONE);
    boolean worktree = Boolean.TRUE.equals(request.worktree());
    boolean fromClient = local.environment() != null;

    Path cwd = caller == Caller.LOCAL ? Path.of(requireNonNullElse(local.cwd(), "/")) : null;
    Preset written =
        request.preset() == null
            ? new Preset(
                "rally",
                null,
                participants(requireNonNull(request.participants())),
                Rules.RALLY,
                Budget.NONE)
            : startOptions.presetAdapter().apply(presets.find(request.preset(), repo, cwd));
    Teamwork teamwork =
        caller != Caller.REMOTE
            ? requireNonNullElse(local.team(), Teamwork.USUAL)
            : forExternalCaller(written);
    RoleAssigner assigner =
        roleAssigner(
            new SessionTeam.Request(
                repo,
                task,
                teamwork,
                startOptions.context(),
                teamwork.after() == null ? null : store.find(teamwork.after()).session()),
            config,
            environment,
            env);
    RoleAssigner.AssignedRoles assigned =
        assigner.assign(
            written,
            request.preset() == null ? List.of() : requireNonNullElse(local.roles(), List.of()));
    Preset preset = assigned.preset();
    List<Role> roles = preset.roles();
    if (request.preset() == null) {
      return ResolvedRequest.of(task, roles, Rules.RALLY, environment)
          .first(first(request, roles))
          .budget(asked)
          .repo(repo)
          .worktree(worktree)
          .clientEnvironment(fromClient)
          .env(env)
          .notices(assigned.notices())
          .teamContext(assigned.teamContext())
          .build();
    }
    var notices = new ArrayList<>(assigned.notices());
    boolean meeting = teamwork.ceremony() != null;
    Rules rules =
        local.test() == null || meeting
            ? preset.rules()
            : preset.rules().testedBy(local.test().isBlank() ? null : local.test());
    if (task.isBlank() && rules.hasGoals()) {
      throw Refusal.invalid("the task is empty", "Say what the agents should do.");
    }
    Budget budget =
        (meeting ? asked.atMost(preset.budget()) : asked.over(preset.budget()))
            .over(config.budget());
    if (roles.stream().filter(Role::regular).count() == 1
        && rules.exitWhen().contains(ExitCondition.REVIEWER_APPROVED)) {
      notices.add("reviewer_approved needs a second role: nobody approves their own work.");
    }
    if (budget.maxCostUsd() != null || config.caps().any()) {
      notices.addAll(assigner.selector().missingPriceWarnings(roles));
    }
    boolean teamWorks =
        !meeting
            && (teamwork.use() == Teamwork.Use.ROUTE
                || (teamwork.use() == Teamwork.Use.MEMORY && written.namesMembers()));
    return ResolvedRequest.of(task, roles, rules, environment)
        .preset(preset.name())
        .first(first(request, roles))
        .guessTests(
            local.test() == null
                && rules.testCommand() == null
                && rules.exitWhen().contains(ExitCondition.TESTS_PASS))
        .budget(budget)
        .repo(repo)
        .worktree(worktree)
        .clientEnvironment(fromClient)
        .env(env)
        .notices(notices)
        .teamContext(assigned.teamContext())
        .forCeremonies(
            teamWorks && startOptions.ceremonies() && repo != null
                ? request.toBuilder().repo(repo.toString()).build()
                : null)
        .build();
  }

  /** The dashboard may ask for the team, since that names no command and no environment. */
  private static boolean onlyPicksMembers(StartRequest.Local local) {
    Teamwork team = local.team();
    return team != null
        && local.equals(
            StartRequest.Local.NONE.with(
                new Teamwork(Teamwork.Use.ROUTE, team.member(), null, null)));
  }

  /**
   * An external caller can use a team's memory only through a preset that names the team's members.
   */
  private static Teamwork forExternalCaller(Preset preset) {
    return preset.namesMembers() ? Teamwork.USUAL : Teamwork.of(Teamwork.Use.NONE);
  }

  private RoleAssigner roleAssigner(
      SessionTeam.Request call, Config config, Environment environment, List<String> env) {
    return new RoleAssigner(
        teams.open(call, environment),
        new RuntimeSelector(
            tools.runtimes(),
            config,
            environment,
            env,
            requireNonNullElse(call.repo(), Path.of("/"))),
        tools.runtimes().names());
  }

  ResolvedRequest resolve(ExternalTask externalTask) {
    Config config = tools.config().current();
    String named = externalTask.repo();
    Path repo =
        named == null
            ? null
            : named.equals(config.a2a().repo())
                ? Folders.real(daemonEnvironment.resolve(Path.of("/"), named).toString())
                : repo(named, Caller.REMOTE, config);
    Preset preset = presets.find(externalTask.preset(), repo, null);
    String task = TextLimits.checkTask(externalTask.task());
    List<Role> roles =
        preset.roles().stream()
            .map(
                role ->
                    role.engine().runtime().equals(Engine.AUTO)
                        ? role.withRuntime(tools.runtimes().clis().getFirst())
                        : role)
            .toList();
    List<String> notices = List.of();
    Refusal obstacle = null;
    TeamContext teamContext = TeamContext.NONE;
    try {
      RoleAssigner.AssignedRoles assigned =
          roleAssigner(
                  new SessionTeam.Request(repo, task, forExternalCaller(preset), List.of(), null),
                  config,
                  daemonEnvironment,
                  List.of())
              .assign(preset, List.of());
      roles = assigned.preset().roles();
      notices = assigned.notices();
      teamContext = assigned.teamContext();
    } catch (Refusal e) {
      obstacle = e;
    }
    Rules rules = preset.rules();
    // In a private folder, a test script could only be one that the caller sent.
    boolean guessTests =
        repo != null
            && rules.testCommand() == null
            && rules.exitWhen().contains(ExitCondition.TESTS_PASS);
    Budget budget = externalTask.budget().atMost(preset.budget().over(config.budget()));
    return ResolvedRequest.of(task, roles, rules, daemonEnvironment)
        .preset(preset.name())
        .guessTests(guessTests)
        .budget(budget)
        .repo(repo)
        .worktree(externalTask.worktree())
        .notices(notices)
        .teamContext(teamContext)
        .externalTask(externalTask)
        .obstacle(obstacle)
        .forCeremonies(
            preset.namesMembers() && obstacle == null && repo != null
                ? StartRequest.builder()
                    .preset(externalTask.preset())
                    .task(task)
                    .repo(repo.toString())
                    .budget(budget)
                    .build()
                : null)
        .build();
  }

  /** Checks that a stopped session's roles can start in the environment that will run them. */
  List<String> check(Plan plan, Path folder, Environment environment) {
    return new RuntimeSelector(
            tools.runtimes(), tools.config().current(), environment, plan.env(), folder)
        .check(plan.roles());
  }

  /**
   * The cost so far of a session that is about to resume. Refuses if a shared cap is reached, or if
   * there is a cost cap and a price is still missing.
   */
  BigDecimal costSoFar(Session session, Budget budget) {
    tools.config().current();
    tools
        .caps()
        .reached(session)
        .ifPresent(
            why -> {
              throw new Refusal(
                  Refusal.Kind.BUDGET_SPENT, "cannot resume: a cap in the config is reached", why);
            });
    if (budget.over(session.budget()).maxCostUsd() == null) {
      return session.spend().knownCost();
    }
    tools
        .caps()
        .unpriced(session)
        .ifPresent(
            model -> {
              throw new Refusal(
                  Refusal.Kind.BUDGET_SPENT,
                  "the cost of "
                      + model
                      + " is still not known, so the cost cap cannot be enforced",
                  BudgetStatus.howToPrice(model));
            });
    return tools.caps().knownCost(session);
  }

  Path repo(String named, Caller caller) {
    return caller == Caller.LOCAL
        ? Folders.real(named)
        : repo(named, caller, tools.config().current());
  }

  private Path repo(String named, Caller caller, Config config) {
    Optional<Path> folder = Folders.find(named);
    // Checked first, so that a remote caller does not learn which folders exist.
    if (caller != Caller.LOCAL
        && (caller != Caller.DASHBOARD || folder.isPresent())
        && Stream.of(
                config.allowedRepos().stream(),
                projects.folders().stream(),
                caller == Caller.DASHBOARD
                    ? store.index().repositories().stream()
                    : Stream.<String>empty())
            .flatMap(each -> each)
            .map(each -> Folders.find(daemonEnvironment.resolve(Path.of("/"), each).toString()))
            .noneMatch(allowed -> allowed.isPresent() && allowed.equals(folder))) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          Clip.line(named, 200) + " is not open to callers over TCP",
          "Add it to allowed_repos in config.yaml, or register it with: rallish project add");
    }
    return Folders.real(named);
  }

  List<PresetView> presets(@Nullable Path repo) {
    var views = new ArrayList<PresetView>();
    for (String name : presets.names(repo)) {
      try {
        Preset preset = presets.find(name, repo, null);
        views.add(
            new PresetView(
                name,
                preset.description(),
                preset.roles().stream().map(Role::id).toList(),
                preset.budget().over(tools.config().lastValid().budget())));
      } catch (Refusal e) {
        // It cannot be started either, and rallish doctor says why.
      }
    }
    return views;
  }

  private static List<Role> participants(List<String> names) {
    for (String name : names) {
      if (!Role.validId(name)) {
        throw Refusal.invalid(
            "\"" + Clip.line(name, 60) + "\" is not a valid participant name", Role.ID_RULE);
      }
    }
    if (names.size() < 2
        || names.size() > Role.MAX_PER_SESSION
        || Set.copyOf(names).size() < names.size()) {
      throw Refusal.invalid(
          "a rally needs from 2 to " + Role.MAX_PER_SESSION + " participants with different names",
          "Name them, such as server and returner.");
    }
    return names.stream().map(Role::participant).toList();
  }

  private static String first(StartRequest request, List<Role> roles) {
    List<String> ids = roles.stream().filter(Role::regular).map(Role::id).toList();
    String first = requireNonNullElse(request.first(), ids.getFirst());
    if (!ids.contains(first)) {
      throw Refusal.invalid(
          "\"" + Clip.line(first, 60) + "\" cannot go first: it is not in the session",
          Words.didYouMean(first, ids) + "It can be " + Words.list(ids, "or") + ".");
    }
    return first;
  }
}
