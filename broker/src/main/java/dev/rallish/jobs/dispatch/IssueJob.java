package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.service.Assignment;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Passage;
import dev.rallish.engine.session.Place;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.platform.git.Unsaved;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.Issue;
import dev.rallish.platform.github.Pull;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Takes an issue to its worktree and its session, and later the session's work to a pull request.
 */
final class IssueJob {
  private static final String PRESET = "dispatch";

  private IssueJob() {}

  static Ticket begin(Job job) throws IOException {
    DispatchRequest request = job.request();
    GitHub github = job.desk().github();
    Issue issue = open(github, request.number());
    StartRequest start =
        job.session(
            PRESET,
            Quotes.task("issue.md", issue.number(), issue.title(), issue.body()),
            job.local());
    List<Passage> context =
        request.prepare()
            ? List.of()
            : Stream.concat(
                    job.thread(github).stream(),
                    Stream.ofNullable(request.feedback()).map(Quotes::feedback))
                .toList();
    Optional<Ticket.Subject> earlier = job.earlier().map(Ticket::subject);
    DispatchCheckout checkout = job.desk().checkout(job.name());
    Optional<String> known =
        earlier
            .map(Ticket.Subject::branch)
            .or(() -> live(checkout.branchesOf(issue.number()), github));
    String branch = known.orElseGet(() -> newBranch(issue, job.notices()));
    Optional<Pull> pull = github.lastPullFrom(branch);
    if (request.feedback() == null && !request.prepare()) {
      pull.ifPresent(IssueJob::requireOpen);
    }
    String base =
        Optional.ofNullable(request.base())
            .or(() -> earlier.map(Ticket.Subject::base))
            .or(() -> pull.filter(Pull::open).map(Pull::base))
            .orElseGet(github::defaultBranch);
    var subject =
        new Ticket.Subject(
            DispatchView.Kind.ISSUE,
            issue.number(),
            issue.title(),
            issue.url(),
            base,
            branch,
            null,
            false,
            Map.of());
    Ticket ticket = Ticket.of(job.desk().root(), subject, job.ask());
    boolean hadFolder = Files.exists(checkout.folder());
    boolean hadBranch = checkout.has(branch);
    try {
      checkout.fetchBase(base, ticket.ask().publish());
      checkout.open(branch);
      if (request.prepare()) {
        return job.tickets().save(job.earlier().filter(_ -> hadFolder).orElse(ticket));
      }
      return work(job, ticket, checkout.work(branch), start, context);
    } catch (IOException | RuntimeException e) {
      if (!hadFolder) {
        checkout.remove(hadBranch ? null : branch);
      }
      throw e;
    }
  }

  private static Issue open(GitHub github, int number) {
    Issue issue = github.issue(number);
    if (issue.pull()) {
      throw Refusal.invalid(
          "#" + number + " is a pull request", "Review it with: rallish dispatch pr " + number);
    }
    if (!issue.open()) {
      throw Refusal.invalid(
          "issue #" + number + " is closed", "To work on it, first run: gh issue reopen " + number);
    }
    return issue;
  }

  /** Of several branches, the one that has an open pull request. */
  private static Optional<String> live(List<String> branches, GitHub github) {
    return branches.stream()
        .filter(branch -> branches.size() > 1 && github.openPullFrom(branch).isPresent())
        .findFirst()
        .or(() -> branches.stream().findFirst());
  }

  /**
   * An issue stays open when its pull request is turned down, or merged into another branch than
   * the default.
   */
  private static void requireOpen(Pull pull) {
    if (!pull.open()) {
      throw Refusal.invalid(
          "this issue's pull request, #"
              + pull.number()
              + (pull.merged() ? ", is merged" : ", is closed"),
          (pull.merged()
                  ? "Close the issue."
                  : "Reopen it with gh pr reopen " + pull.number() + ".")
              + " For a new one, say what is left to do with --note.");
    }
  }

  private static String newBranch(Issue issue, List<String> notices) {
    Optional<String> slug = Texts.slug(issue.title());
    String branch = "rally/" + issue.number() + "-" + slug.orElse("issue");
    if (slug.isEmpty()) {
      notices.add(
          "The title has no Latin letters or digits, so the branch is "
              + branch
              + ". The commit and the pull request keep the title.");
    }
    return branch;
  }

  /**
   * Uses the last session again where it can: its result if the files are still those, or else its
   * unfinished turn.
   */
  private static Ticket work(
      Job job, Ticket ticket, TaskCheckout work, StartRequest start, List<Passage> context)
      throws IOException {
    Session last = job.earlierSession().map(SessionLog::session).orElse(null);
    if (last != null && job.asksNothingNew() && job.suits(last)) {
      if (last.state() == State.COMPLETED && asLeftBy(last, work)) {
        job.notices()
            .add(
                "The work of session "
                    + last.id()
                    + " is there already. To have more done, add --note.");
        Optional<Ticket> published = job.earlier().filter(Ticket::published);
        return published.isPresent() && !ticket.ask().publish()
            ? published.get()
            : job.tickets().save(ticket.in(last.id()));
      }
      if (last.state().resumable() && last.state() != State.FAILED) {
        return job.resume(ticket, last);
      }
    }
    if (last != null) {
      work.sweep(last.annals().artifacts());
    }
    // So that the review covers all that the branch would bring, and not only this session's part.
    String base = work.baseTree();
    Origin origin =
        Unsaved.storedPartOf(work.tree(Map.of())).equals(base)
            ? null
            : new Origin(null, 0, base, null, "", List.of());
    var place = new Place(ticket.repo(), work.folder().toString(), work.branch(), true);
    boolean plan = !job.request().noPlan() && job.request().feedback() == null;
    SessionLog log =
        job.sessions()
            .start(
                start,
                Caller.LOCAL,
                new Assignment(place, Map.of(Job.LABEL, job.name()), context, origin)
                    .tailoredBy(preset -> plan ? preset : withoutPlanner(preset)));
    return job.tickets().save(ticket.in(log.session().id()));
  }

  static boolean asLeftBy(Session session, TaskCheckout work) {
    return Unsaved.storedPartOf(work.tree(session.annals().artifacts()))
        .equals(Unsaved.storedPartOf(session.progress().tree()));
  }

  private static Preset withoutPlanner(Preset preset) {
    String planner = requireNonNullElse(preset.rules().opener(), "planner");
    List<Role> others = preset.roles().stream().filter(role -> !role.id().equals(planner)).toList();
    return others.isEmpty() ? preset : preset.with(others);
  }

  /** Commits the files that were reviewed. Each step may be made again. */
  static Ticket.Outcome finish(Desk desk, Ticket ticket, Session session) {
    Ticket.Subject issue = ticket.subject();
    String branch = requireNonNull(issue.branch());
    DispatchCheckout checkout = desk.checkout(ticket.name());
    String commit =
        checkout.commit(branch, session.progress().tree(), Texts.commit(issue, session));
    if (!checkout.work(branch).ahead()) {
      return Ticket.Outcome.of("No file changed, so there is nothing to commit.");
    }
    List<String> leftOut = checkout.changes(session.annals().artifacts());
    if (!ticket.ask().publish()) {
      return Ticket.Outcome.of(
          "It is committed on " + branch + ". Nothing was pushed." + Texts.leftOut(leftOut));
    }
    GitHub github = desk.github();
    Optional<Pull> existing = github.openPullFrom(branch);
    if (ticket.ask().note() != null
        && existing.filter(pull -> pull.head().equals(commit)).isPresent()) {
      return new Ticket.Outcome(
          "No file changed, so pull request #" + existing.get().number() + " is as it was.",
          "Read why: rallish session log " + session.id(),
          null,
          existing.get().url(),
          null);
    }
    checkout.push(commit, branch);
    Pull pull =
        existing.orElseGet(
            () ->
                github.openDraft(
                    branch,
                    issue.base(),
                    Texts.title(issue),
                    Texts.pullRequest(issue, session, leftOut)));
    return Ticket.Outcome.done(
        (existing.isPresent() ? "It is pushed to pull request #" : "It is the draft pull request #")
            + pull.number()
            + "."
            + Texts.leftOut(leftOut),
        pull.url(),
        null);
  }
}
