package dev.rallish.jobs.team;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.EvalRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.service.CeremonyScheduler;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.CommandFlags;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.EvalCase;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sessions.MemberRanker;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Starts a team's jobs: ceremonies for each session in which it works, and evals on request. */
public final class TeamJobs implements CeremonyScheduler {
  private static final Budget A_CASE = new Budget(3L, null, null, null, null);

  private final Home home;
  private final JobRunner jobs;

  public TeamJobs(Home home, JobRunner jobs) {
    this.home = home;
    this.jobs = jobs;
    jobs.register(
        "ceremonies",
        CeremoniesJob.class,
        List.of(CeremoniesJob.class),
        (kind, job) -> new CeremoniesWorker(kind, job, jobs));
    jobs.register("eval", EvalJob.class, List.of(EvalJob.class), EvalWorker::new);
  }

  private Team teamOf(String repo, StartRequest.Local local) {
    return Team.at(
        new TeamPlaces(new TeamUser(home, jobs.environment(local.environment()).all()))
            .require(Path.of(repo)));
  }

  /** The part of a budget that sessions share. Each session has its own turn limit. */
  private static Budget withoutTurns(Budget budget) {
    return new Budget(
        null,
        budget.maxTokens(),
        budget.maxCostUsd(),
        budget.deadlineMinutes(),
        budget.turnTimeoutMinutes());
  }

  @Override
  public Optional<Scheduled> schedule(String session, StartRequest request) throws IOException {
    StartRequest.Local local = requireNonNullElse(request.local(), StartRequest.Local.NONE);
    Team team = teamOf(requireNonNull(request.repo()), local);
    List<Ceremony> all = Ceremony.in(team.folder());
    int concerned =
        all.isEmpty()
            ? 0
            : new MemberRanker(team, requireNonNullElse(request.task(), "")).matching().size();
    List<String> before =
        all.stream().filter(each -> each.dueBefore(concerned)).map(Ceremony::name).toList();
    List<CeremoniesJob.After> after =
        all.stream()
            .filter(each -> each.dueAfter(true, true))
            .map(
                each ->
                    new CeremoniesJob.After(
                        each.name(),
                        each.dueAfter(false, false),
                        each.dueAfter(false, true),
                        each.dueAfter(true, false)))
            .toList();
    if (before.isEmpty() && after.isEmpty()) {
      return Optional.empty();
    }
    StartRequest meeting =
        StartRequest.builder()
            .preset(request.preset())
            .task(request.task())
            .repo(request.repo())
            .local(local.withEnvironment(null))
            .build();
    RunningJob job =
        jobs.create(
            jobs.nextId(null),
            new CeremoniesJob(
                session,
                meeting,
                before,
                after,
                CeremoniesWorker.ownerOf(jobs, session)
                    .map(owner -> owner.job().kind().resumesAlone())
                    .orElse(true)),
            withoutTurns(requireNonNullElse(request.budget(), Budget.NONE)),
            local.environment());
    return Optional.of(new Recorded(jobs, job, !before.isEmpty()));
  }

  @Override
  public Budget limitsOnResume(Session work, Budget asked) {
    Job job =
        Optional.ofNullable(work.plan().labels().get(LABEL))
            .flatMap(jobs::lookUpIfReadable)
            .orElse(null);
    // Limits that differ from the job's have been lowered already, or chosen by a person.
    if (job == null || !job.terms().budget().over(work.budget()).equals(work.budget())) {
      return asked;
    }
    List<Session> meetings =
        job.sessions().keySet().stream()
            .filter(id -> !id.equals(work.id()))
            .flatMap(id -> jobs.sessions().lookUp(id).stream())
            .map(SessionLog::session)
            .toList();
    Budget shared = job.terms().budget();
    var notAsked =
        new Budget(
            null,
            asked.maxTokens() == null ? shared.maxTokens() : null,
            asked.maxCostUsd() == null ? shared.maxCostUsd() : null,
            asked.deadlineMinutes() == null ? shared.deadlineMinutes() : null,
            null);
    return asked.over(
        meetings.stream()
            .map(Spending::of)
            .reduce(Spending.NOTHING, Spending::plus)
            .takenFrom(
                notAsked,
                meetings.stream()
                    .map(each -> each.spend().ran())
                    .reduce(Duration.ZERO, Duration::plus))
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.BUDGET_SPENT,
                        "the ceremonies of session " + work.id() + " have spent its budget",
                        "Give the work a budget of its own, such as: rallish session resume "
                            + work.id()
                            + CommandFlags.of(notAsked))));
  }

  private record Recorded(JobRunner jobs, RunningJob running, boolean holdsSession)
      implements Scheduled {
    @Override
    public String job() {
      return running.id();
    }

    @Override
    public void start() {
      jobs.launch(running);
    }

    @Override
    public void cancel() {
      jobs.discard(running);
    }
  }

  public RunningJob eval(EvalRequest request) throws IOException {
    if (request.repo() == null || request.member() == null) {
      throw Refusal.invalid(
          "an eval needs a repo and a member",
          "Such as {\"repo\": \"/srv/app\", \"member\": \"Backend\"}.");
    }
    String repo = Folders.real(request.repo()).toString();
    StartRequest.Local asked = requireNonNullElse(request.local(), StartRequest.Local.NONE);
    Team team = teamOf(repo, asked);
    Member member = team.require(request.member());
    List<EvalJob.Case> cases = casesOf(team, member);
    Budget budget = requireNonNullElse(request.budget(), Budget.NONE).over(A_CASE);
    StartRequest each =
        StartRequest.builder()
            .preset(requireNonNullElse(request.preset(), "solo-ralph"))
            .repo(repo)
            .worktree(true)
            .budget(new Budget(budget.maxTurns(), null, null, null, null))
            .local(
                asked
                    .withEnvironment(null)
                    .with(new Teamwork(Teamwork.Use.TRIAL, member.name(), null, null)))
            .build();
    return jobs.start(
        new EvalJob(member.name(), cases, each, request.keep()),
        withoutTurns(budget),
        asked.environment());
  }

  private static List<EvalJob.Case> casesOf(Team team, Member member) {
    if (member.kind() != Member.Kind.AGENT) {
      throw Refusal.invalid(
          member.name() + " is not an agent that takes work",
          "See the members with: rallish team show");
    }
    List<EvalCase> cases = EvalCase.of(member);
    if (cases.isEmpty()) {
      throw Refusal.invalid(
          member.name() + " has no cases",
          "Write each as a .md file in "
              + team.folder().path(member.memberFolder().path() + "/evals")
              + ": the task, and then a line such as **Check:** `npm test`");
    }
    for (EvalCase each : cases) {
      each.requireComplete();
      team.requireTrust(each.file(), each.text(), List.of("it is checked with: " + each.check()));
    }
    return cases.stream()
        .map(each -> new EvalJob.Case(each.name(), each.task(), each.check()))
        .toList();
  }
}
