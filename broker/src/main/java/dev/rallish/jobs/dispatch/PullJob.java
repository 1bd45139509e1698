package dev.rallish.jobs.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.Budget;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.runner.Shell;
import dev.rallish.engine.service.Assignment;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Terms;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Passage;
import dev.rallish.engine.session.Place;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.Pull;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has a pull request reviewed by agents that can only read. */
final class PullJob {
  private static final String PRESET = "pr-review";
  private static final int MAX_DIFF_BYTES = 200 << 10;

  private PullJob() {}

  static Ticket begin(Job job) throws IOException {
    GitHub github = job.desk().github();
    Pull pull = open(github, job.request().number());
    DispatchCheckout checkout = job.desk().checkout(job.name());
    boolean disarmed = pull.fork() && !job.request().runFork();
    boolean hadFolder = Files.exists(checkout.folder());
    try {
      String head = checkout.fetchPull(pull.number());
      Optional<Ticket> same =
          job.earlier()
              .filter(
                  ticket ->
                      checkout.exists()
                          && head.equals(ticket.subject().head())
                          && ticket.subject().disarmed() == disarmed);
      Session last =
          job.earlierSession()
              .map(SessionLog::session)
              .filter(session -> same.isPresent() && job.suits(session))
              .orElse(null);
      if (last != null
          && !job.request().prepare()
          && job.asksNothingNew()
          && last.state() == State.COMPLETED) {
        job.notices()
            .add(
                "Session "
                    + last.id()
                    + " has reviewed this commit already. To have it done again, add --note.");
        Ticket ticket = same.orElseThrow();
        return ticket.published()
            ? ticket
            : job.tickets()
                .save(Ticket.of(job.desk().root(), ticket.subject(), job.ask()).in(last.id()));
      }
      checkout.fetchBase(requireNonNullElse(job.request().base(), pull.base()), true);
      checkout.openPull(
          disarmed, job.earlier().map(ticket -> ticket.subject().artifacts()).orElse(Map.of()));
      if (disarmed) {
        job.notices()
            .add(
                "It comes from a fork, so its tests are not run, and its hidden files, links and agent settings are left off the disk. --run-fork lifts that.");
      }
      return job.request().prepare()
          ? job.tickets().save(ticket(job, pull, head, disarmed, Map.of()))
          : review(job, github, pull, head, disarmed);
    } catch (IOException | RuntimeException e) {
      if (!hadFolder) {
        checkout.remove(null);
      }
      throw e;
    }
  }

  private static Pull open(GitHub github, int number) {
    Pull pull = github.pull(number);
    if (pull.merged()) {
      throw Refusal.invalid(
          "pull request #" + number + " is merged",
          "There is nothing left to review. See the open ones with: gh pr list");
    }
    if (!pull.open()) {
      throw Refusal.invalid(
          "pull request #" + number + " is closed",
          "To review it, first run: gh pr reopen " + number);
    }
    return pull;
  }

  private static Ticket ticket(
      Job job, Pull pull, String head, boolean disarmed, Map<String, String> artifacts) {
    return Ticket.of(
        job.desk().root(),
        new Ticket.Subject(
            DispatchView.Kind.PR,
            pull.number(),
            pull.title(),
            pull.url(),
            pull.base(),
            null,
            head,
            disarmed,
            artifacts),
        job.ask());
  }

  private static Ticket review(Job job, GitHub github, Pull pull, String head, boolean disarmed)
      throws IOException {
    DispatchCheckout checkout = job.desk().checkout(job.name());
    String task = Quotes.task("pull.md", pull.number(), pull.title(), pull.body());
    var context = new ArrayList<Passage>();
    job.thread(github).ifPresent(context::add);
    Stream.ofNullable(job.request().feedback())
        .forEach(
            note -> context.add(new Passage("task", "What the user wants looked at", note, null)));
    context.add(diff(checkout, disarmed, job.desk().environment().redactor()));
    Terms terms = job.sessions().rehearse(job.session(PRESET, task, job.local()), Caller.LOCAL);
    if (!disarmed) {
      test(job, terms, checkout.folder()).ifPresent(context::add);
    }
    Ticket ticket =
        ticket(
            job,
            pull,
            head,
            disarmed,
            checkout.changes(Map.of()).stream()
                .distinct()
                .collect(
                    toMap(path -> path, path -> Fingerprints.of(checkout.folder().resolve(path)))));
    StartRequest.Local asked = job.local();
    // What a stranger's text makes an agent decide must not become the team's memory.
    boolean routes = asked.team() != null && asked.team().use() == Teamwork.Use.ROUTE;
    Teamwork team =
        !pull.fork()
            ? asked.team()
            : routes
                ? new Teamwork(
                    Teamwork.Use.TRIAL, requireNonNull(asked.team()).member(), null, null)
                : Teamwork.of(Teamwork.Use.NONE);
    var local =
        new StartRequest.Local(
            asked.cwd(), asked.environment(), asked.env(), "", asked.roles(), team);
    SessionLog log =
        job.sessions()
            .start(
                job.session(PRESET, task, local),
                Caller.LOCAL,
                new Assignment(
                        new Place(ticket.repo(), checkout.folder().toString(), null, false),
                        Map.of(Job.LABEL, job.name()),
                        context,
                        null)
                    .tailoredBy(preset -> readersOf(preset, disarmed ? checkout.folder() : null)));
    return job.tickets().save(ticket.in(log.session().id()));
  }

  private static Passage diff(DispatchCheckout checkout, boolean disarmed, Redactor redactor) {
    var start = new Head();
    checkout.diffOfPull(start);
    return new Passage(
        "diff",
        "What it changes",
        (disarmed ? Quotes.text("disarmed.md") + "\n\n" : "")
            + Prompts.fenced("diff", redactor.redact(start.toString(UTF_8)))
            + (start.size() < MAX_DIFF_BYTES
                ? ""
                : "\n\nThe diff is cut here. Read the other files that its first lines name, and say in your review that it was cut."),
        null);
  }

  /** Keeps the start of what is written to it. */
  private static final class Head extends ByteArrayOutputStream {
    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      super.write(bytes, offset, Math.min(length, MAX_DIFF_BYTES - size()));
    }
  }

  private static Optional<Passage> test(Job job, Terms terms, Path folder) throws IOException {
    Environment environment = job.desk().environment();
    Optional<String> command =
        Optional.ofNullable(terms.rules().testCommand())
            .or(
                () ->
                    job.local().test() == null
                        ? Terms.guess(folder, environment)
                        : Optional.empty());
    if (command.isEmpty()) {
      return Optional.empty();
    }
    Shell.Result result =
        new Shell(
                job.desk().tools().launcher(),
                environment,
                requireNonNullElse(job.local().env(), List.of()))
            .run(
                command.get(),
                folder,
                Map.of(),
                Budget.duration(terms.rules().testTimeoutMinutes()),
                new CompletableFuture<>());
    String verdict =
        "rallish ran `" + command.get() + "`, and it " + (result.passed() ? "passes." : "FAILS.");
    job.notices().add(verdict);
    return Optional.of(
        new Passage(
            "tests",
            "Its tests",
            verdict + (result.passed() ? "" : "\n\n" + Prompts.fenced("text", result.output())),
            null));
  }

  /**
   * The preset's reviewers, or else its first role, for one turn each. They may read, and nothing
   * more.
   */
  private static Preset readersOf(Preset preset, @Nullable Path fork) {
    List<Role> reviewers = preset.roles().stream().filter(Role::reviews).toList();
    List<Role> roles =
        (reviewers.isEmpty() ? List.of(preset.roles().getFirst()) : reviewers)
            .stream().map(PullJob::reader).toList();
    for (Role role : roles) {
      for (String word : role.command()) {
        if (fork != null
            && word.matches("[^/\\x00][^\\x00]{0,200}")
            && Files.isRegularFile(fork.resolve(word))) {
          throw new Refusal(
              Refusal.Kind.FORBIDDEN,
              "the command of " + role.id() + " would run the fork's own " + word,
              "Give its absolute path in the preset, or add --run-fork.");
        }
      }
    }
    return new Preset(
        preset.name(),
        preset.description(),
        roles,
        Rules.ONE_ROUND,
        new Budget((long) roles.size(), null, null, null, null).over(preset.budget()));
  }

  private static Role reader(Role role) {
    var reach =
        new Role.Reach(
            Role.Permissions.READ,
            false,
            List.of(),
            new Role.Tools(List.of(), role.reach().tools().deny(), List.of()));
    return new Role(
        role.id(),
        role.engine(),
        role.fallback(),
        role.prompt(),
        role.reviews(),
        role.context(),
        reach,
        role.env(),
        role.args(),
        role.command(),
        role.url(),
        role.post());
  }

  static Ticket.Outcome finish(Desk desk, Ticket ticket, SessionLog log) {
    var byRole = new LinkedHashMap<String, String>();
    log.replay(
        (before, event, _) -> {
          if (event instanceof Event.TurnFinished turn
              && !before.plan().role(turn.role()).specialist()) {
            String prose = ReportBlock.proseOf(turn.message()).strip();
            Report.Verdict verdict = turn.report().verdict();
            byRole.put(
                turn.role(),
                (verdict == null
                        ? ""
                        : verdict == Report.Verdict.APPROVE
                            ? "**Looks good.**\n\n"
                            : "**Needs changes.**\n\n")
                    + (prose.length() >= turn.report().summary().length()
                        ? prose
                        : turn.report().summary()));
          }
        });
    String review = String.join("\n\n---\n\n", byRole.values()).strip();
    if (review.isEmpty()) {
      throw Refusal.failed("the agent gave no review", "Dispatch it again, with --note.");
    }
    if (!ticket.ask().publish()) {
      return Ticket.Outcome.done("It is reviewed. Nothing was posted.", null, review);
    }
    String url =
        desk.github()
            .review(
                ticket.subject().number(),
                requireNonNull(ticket.subject().head()),
                Texts.review(review, log.session()));
    return Ticket.Outcome.done("The review is posted.", url, review);
  }
}
