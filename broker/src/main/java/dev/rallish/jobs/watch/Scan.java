package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.Comment;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.Issue;
import dev.rallish.platform.github.Pull;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for work on GitHub. Only what a collaborator has written, labelled or asked for becomes a
 * work item.
 */
final class Scan {
  private static final Pattern OUR_BRANCH = Pattern.compile("rally/([1-9]\\d{0,8})-.*");

  /** How far back mentions are looked for. */
  private static final Duration MEMORY = Duration.ofDays(7);

  private final Beat beat;
  private final GitHub github;
  private final Claims claims;
  private final List<Issue> issues;
  private final List<Pull> pulls;
  private final List<Comment> mentions;
  private final Set<Integer> dispatched;

  Scan(Beat beat, GitHub github, Claims claims) {
    this.beat = beat;
    this.github = github;
    this.claims = claims;
    this.issues = github.openIssues();
    this.pulls = github.openPulls();
    Pattern mention =
        Pattern.compile(
            "(?im)^(?!\\s*>).*(?<![\\w/`])"
                + Pattern.quote(beat.config().mention())
                + "(?![\\w/-])");
    this.mentions =
        github.commentsSince(beat.parts().clock().wall().minus(MEMORY)).stream()
            .filter(
                comment ->
                    mention.matcher(comment.text()).find() && github.collaborator(comment.author()))
            .toList();
    this.dispatched =
        beat.parts().dispatches().list(beat.desk().root()).stream()
            .filter(
                view ->
                    view.kind() == DispatchView.Kind.ISSUE
                        && (view.state() != DispatchView.Stage.CLEANED || view.published() != null))
            .map(DispatchView::number)
            .collect(toSet());
  }

  boolean issueIsOpen(int number) {
    return issues.stream().anyMatch(issue -> issue.number() == number);
  }

  boolean hasOpenPull(DispatchView view) {
    return pulls.stream()
        .anyMatch(
            pull ->
                pull.number() == view.number()
                    || (!pull.fork() && pull.branch().equals(view.branch())));
  }

  /**
   * Work on open pull requests comes first, and then the oldest issue. {@code skipped} receives
   * each item that must not be taken, and {@code problem} an error for each issue that could not be
   * checked.
   */
  List<Lead> leads(BiConsumer<Lead, String> skipped, Consumer<String> problem) {
    var workItems = new ArrayList<Lead>();
    for (Issue issue : issues) {
      try {
        look(issue, skipped).ifPresent(workItems::add);
      } catch (Refusal e) {
        if (e.kind() == Refusal.Kind.BUSY || e.kind() == Refusal.Kind.UNAUTHORIZED) {
          throw e;
        }
        problem.accept(
            "Issue #" + issue.number() + " is skipped: " + e.getMessage() + ". " + e.hint());
      }
    }
    workItems.sort(Comparator.comparing(lead -> lead.feedback() == null));
    return workItems;
  }

  private Optional<Lead> look(Issue issue, BiConsumer<Lead, String> skipped) {
    Optional<Pull> pull = pullOf(issue);
    Optional<Lead> found =
        (pull.isPresent() ? followUp(issue, pull.get()) : fresh(issue))
            .filter(each -> claims.of(each.key()).filter(claim -> claim.settles(each)).isEmpty());
    Optional<String> blocked =
        found.flatMap(each -> claims.bar(each).or(() -> ownBar(issue, each)));
    blocked.ifPresent(why -> skipped.accept(found.orElseThrow(), why));
    return found.filter(_ -> blocked.isEmpty());
  }

  private Optional<String> ownBar(Issue issue, Lead lead) {
    if (lead.feedback() == null
        && dispatched.contains(issue.number())
        && claims.of(lead.key()).isEmpty()) {
      return Optional.of("You have dispatched it yourself.");
    }
    boolean fromCollaborator =
        github.collaborator(issue.author())
            || (issue.labels().stream().anyMatch(this::ours)
                && github
                    .labeller(
                        issue.number(), label -> ours(label) && issue.labels().contains(label))
                    .filter(github::collaborator)
                    .isPresent());
    return fromCollaborator
        ? beat.parts()
            .dispatches()
            .personsWork(beat.desk(), issue.number())
            .map(work -> "Its worktree has " + work + ", which no session made.")
        : Optional.of("No collaborator wrote it or labelled it " + beat.label() + ".");
  }

  private Optional<Pull> pullOf(Issue issue) {
    return pulls.stream()
        .filter(
            pull -> {
              Matcher branch = OUR_BRANCH.matcher(pull.branch());
              return !pull.fork()
                  && branch.matches()
                  && Integer.parseInt(branch.group(1)) == issue.number();
            })
        .findFirst();
  }

  private boolean ours(String label) {
    return label.split(":", 2)[0].equalsIgnoreCase(beat.label())
        || label.equalsIgnoreCase(beat.label());
  }

  private Optional<Lead> fresh(Issue issue) {
    List<Comment> asked =
        mentions.stream().filter(comment -> comment.on() == issue.number()).toList();
    return asked.isEmpty() && issue.labels().stream().noneMatch(this::ours)
        ? Optional.empty()
        : Optional.of(
            lead(
                issue,
                asked.isEmpty()
                    ? "it is labelled " + beat.label()
                    : "a collaborator mentions " + beat.config().mention(),
                asked,
                null,
                List.of()));
  }

  private Optional<Lead> followUp(Issue issue, Pull pull) {
    var latest = new LinkedHashMap<String, Comment>();
    github.reviews(pull.number()).stream()
        .filter(review -> review.verdict().matches("APPROVED|CHANGES_REQUESTED|DISMISSED"))
        .forEach(review -> latest.put(review.author(), review));
    List<Comment> changes =
        latest.values().stream()
            .filter(
                review ->
                    review.verdict().equals("CHANGES_REQUESTED")
                        && github.collaborator(review.author()))
            .toList();
    List<Comment> asked =
        Stream.concat(
                changes.stream(),
                mentions.stream()
                    .filter(
                        comment -> comment.on() == issue.number() || comment.on() == pull.number()))
            .toList();
    List<String> failing = github.failingChecks(pull.head());
    if (asked.isEmpty() && failing.isEmpty()) {
      return Optional.empty();
    }
    Stream<String> onLines =
        changes.isEmpty()
            ? Stream.empty()
            : github.reviewComments(pull.number()).stream()
                .filter(comment -> github.collaborator(comment.author()))
                .map(Scan::quoted);
    String why =
        "pull request #"
            + pull.number()
            + (!changes.isEmpty()
                ? " has changes requested"
                : failing.isEmpty() ? " has a mention" : " has failing checks");
    return Optional.of(
        lead(
            issue,
            why,
            asked,
            failing.isEmpty() ? null : pull.head(),
            Stream.concat(
                    onLines, failing.stream().map(check -> "This check fails on GitHub: " + check))
                .toList()));
  }

  private Lead lead(
      Issue issue, String why, List<Comment> asked, @Nullable String head, List<String> more) {
    String feedback =
        Stream.concat(
                asked.stream()
                    .sorted(Comparator.comparing(Comment::at).reversed())
                    .map(Scan::quoted),
                more.stream())
            .collect(joining("\n\n"));
    String member =
        issue.labels().stream()
            .filter(label -> ours(label) && label.length() > beat.label().length())
            .map(label -> label.substring(beat.label().length() + 1))
            .findFirst()
            .orElse(null);
    return new Lead(
        Lead.ISSUE + issue.number(),
        issue.number(),
        issue.title(),
        issue.title() + "\n\n" + issue.body(),
        why,
        member,
        asked.stream().map(Comment::at).max(Comparator.naturalOrder()).orElse(Instant.EPOCH),
        head,
        feedback.isEmpty() ? null : Clip.head(feedback, 100_000));
  }

  private static String quoted(Comment comment) {
    return comment.author() + ", " + comment.at() + ": " + comment.text();
  }
}
