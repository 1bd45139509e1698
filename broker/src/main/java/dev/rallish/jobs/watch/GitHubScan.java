package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.Comment;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubPullRequest;
import dev.rallish.platform.github.Issue;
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
final class GitHubScan {
  private static final Pattern OUR_BRANCH = Pattern.compile("rally/([1-9]\\d{0,8})-.*");

  /** How far back mentions are looked for. */
  private static final Duration MENTION_WINDOW = Duration.ofDays(7);

  private final RoundContext context;
  private final GitHub github;
  private final ClaimStore claims;
  private final List<Issue> issues;
  private final List<GitHubPullRequest> pulls;
  private final List<Comment> mentions;
  private final Set<Integer> dispatched;

  GitHubScan(RoundContext context, GitHub github, ClaimStore claims) {
    this.context = context;
    this.github = github;
    this.claims = claims;
    this.issues = github.openIssues();
    this.pulls = github.openPulls();
    Pattern mention =
        Pattern.compile(
            "(?im)^(?!\\s*>).*(?<![\\w/`])"
                + Pattern.quote(context.config().mention())
                + "(?![\\w/-])");
    this.mentions =
        github.commentsSince(context.dependencies().clock().wall().minus(MENTION_WINDOW)).stream()
            .filter(
                comment ->
                    mention.matcher(comment.text()).find()
                        && github.isCollaborator(comment.author()))
            .toList();
    this.dispatched =
        context.dependencies().dispatches().list(context.repository().root()).stream()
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
  List<WorkItem> findWork(BiConsumer<WorkItem, String> skipped, Consumer<String> problem) {
    var workItems = new ArrayList<WorkItem>();
    for (Issue issue : issues) {
      try {
        check(issue, skipped).ifPresent(workItems::add);
      } catch (Refusal e) {
        if (e.kind() == Refusal.Kind.BUSY || e.kind() == Refusal.Kind.UNAUTHORIZED) {
          throw e;
        }
        problem.accept(
            "Issue #" + issue.number() + " is skipped: " + e.getMessage() + ". " + e.hint());
      }
    }
    workItems.sort(Comparator.comparing(workItem -> workItem.feedback() == null));
    return workItems;
  }

  private Optional<WorkItem> check(Issue issue, BiConsumer<WorkItem, String> skipped) {
    Optional<GitHubPullRequest> pull = pullOf(issue);
    Optional<WorkItem> lead =
        (pull.isPresent() ? followUp(issue, pull.get()) : newWork(issue))
            .filter(
                each -> claims.find(each.key()).filter(claim -> claim.isDoneWith(each)).isEmpty());
    Optional<String> blocked =
        lead.flatMap(each -> claims.whyBlocked(each).or(() -> whySkipped(issue, each)));
    blocked.ifPresent(why -> skipped.accept(lead.orElseThrow(), why));
    return lead.filter(_ -> blocked.isEmpty());
  }

  private Optional<String> whySkipped(Issue issue, WorkItem workItem) {
    if (workItem.feedback() == null
        && dispatched.contains(issue.number())
        && claims.find(workItem.key()).isEmpty()) {
      return Optional.of("You have dispatched it yourself.");
    }
    boolean fromCollaborator =
        github.isCollaborator(issue.author())
            || (issue.labels().stream().anyMatch(this::isWatchLabel)
                && github
                    .labeller(
                        issue.number(),
                        label -> isWatchLabel(label) && issue.labels().contains(label))
                    .filter(github::isCollaborator)
                    .isPresent());
    return fromCollaborator
        ? context
            .dependencies()
            .dispatches()
            .userChanges(context.repository(), issue.number())
            .map(work -> "Its worktree has " + work + ", which no session made.")
        : Optional.of("No collaborator wrote it or labelled it " + context.label() + ".");
  }

  private Optional<GitHubPullRequest> pullOf(Issue issue) {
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

  private boolean isWatchLabel(String label) {
    return label.split(":", 2)[0].equalsIgnoreCase(context.label())
        || label.equalsIgnoreCase(context.label());
  }

  private Optional<WorkItem> newWork(Issue issue) {
    List<Comment> asked =
        mentions.stream().filter(comment -> comment.on() == issue.number()).toList();
    return asked.isEmpty() && issue.labels().stream().noneMatch(this::isWatchLabel)
        ? Optional.empty()
        : Optional.of(
            workItem(
                issue,
                asked.isEmpty()
                    ? "it is labelled " + context.label()
                    : "a collaborator mentions " + context.config().mention(),
                asked,
                null,
                List.of()));
  }

  private Optional<WorkItem> followUp(Issue issue, GitHubPullRequest pull) {
    var latest = new LinkedHashMap<String, Comment>();
    github.reviews(pull.number()).stream()
        .filter(review -> review.verdict().matches("APPROVED|CHANGES_REQUESTED|DISMISSED"))
        .forEach(review -> latest.put(review.author(), review));
    List<Comment> changes =
        latest.values().stream()
            .filter(
                review ->
                    review.verdict().equals("CHANGES_REQUESTED")
                        && github.isCollaborator(review.author()))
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
                .filter(comment -> github.isCollaborator(comment.author()))
                .map(GitHubScan::quoted);
    String why =
        "pull request #"
            + pull.number()
            + (!changes.isEmpty()
                ? " has changes requested"
                : failing.isEmpty() ? " has a mention" : " has failing checks");
    return Optional.of(
        workItem(
            issue,
            why,
            asked,
            failing.isEmpty() ? null : pull.head(),
            Stream.concat(
                    onLines, failing.stream().map(check -> "This check fails on GitHub: " + check))
                .toList()));
  }

  private WorkItem workItem(
      Issue issue, String why, List<Comment> asked, @Nullable String head, List<String> more) {
    String feedback =
        Stream.concat(
                asked.stream()
                    .sorted(Comparator.comparing(Comment::at).reversed())
                    .map(GitHubScan::quoted),
                more.stream())
            .collect(joining("\n\n"));
    String member =
        issue.labels().stream()
            .filter(label -> isWatchLabel(label) && label.length() > context.label().length())
            .map(label -> label.substring(context.label().length() + 1))
            .findFirst()
            .orElse(null);
    return new WorkItem(
        WorkItem.ISSUE_PREFIX + issue.number(),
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
