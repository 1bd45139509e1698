package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.GitHubPullRequest;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.OrphanTeam;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The end of a round: removes the worktrees and branches of merged pull requests, and promotes
 * their decisions to the team.
 */
record RoundCleanup(RoundContext context, ClaimStore claims, Consumer<String> report) {
  /** Both arguments are null if GitHub was not reached. */
  void run(@Nullable GitHub github, @Nullable GitHubScan scan) throws IOException {
    var merged = new HashSet<String>();
    if (github != null && scan != null) {
      for (DispatchView view :
          context.dependencies().dispatches().list(context.repository().root())) {
        Optional<GitHubPullRequest> pull =
            !isFinished(view) || scan.hasOpenPull(view)
                ? Optional.empty()
                : (view.branch() == null
                        ? Optional.of(github.pull(view.number()))
                        : github.lastPullFrom(view.branch()))
                    .filter(GitHubPullRequest::merged);
        if (pull.isPresent()) {
          Stream.ofNullable(view.branch()).forEach(merged::add);
          context
              .dependencies()
              .dispatches()
              .clean(context.repository().root(), new CleanRequest(view.name(), false, false))
              .removed()
              .forEach(
                  name ->
                      report.accept(
                          "Removed " + name + ", since #" + pull.get().number() + " is merged."));
        }
      }
      claims.keys().stream()
          .filter(
              key -> context.request().execute() && key.matches(WorkItem.ISSUE_PREFIX + "\\d{1,9}"))
          // An issue that was opened after the scan is missing from it, so ask GitHub too.
          .filter(key -> !scan.issueIsOpen(issueNumber(key)) && isClosed(github, issueNumber(key)))
          .forEach(claims::deleteUnlessHeld);
    }
    Optional<TeamPlace> place =
        context.team().map(Team::place).filter(each -> each.kind() == TeamPlace.Kind.ORPHAN);
    if (place.isPresent()) {
      promote(new OrphanTeam(place.get()), merged);
    }
  }

  private static boolean isFinished(DispatchView view) {
    return view.state() == DispatchView.Stage.DONE
        || (view.state() == DispatchView.Stage.STOPPED && view.published() != null);
  }

  private static int issueNumber(String key) {
    return Integer.parseInt(key.substring(WorkItem.ISSUE_PREFIX.length()));
  }

  private static boolean isClosed(GitHub github, int issue) {
    try {
      return !github.issue(issue).open();
    } catch (Refusal e) {
      return e.kind() == Refusal.Kind.NOT_FOUND;
    }
  }

  private void promote(OrphanTeam team, Set<String> merged) throws IOException {
    merged.retainAll(team.notes().stream().map(OrphanTeam.NoteView::branch).collect(toSet()));
    long promoted =
        team
            .promote(
                new NotePromoter.Overrides(merged, Set.of(), null),
                context.dependencies().clock().wall())
            .stream()
            .filter(outcome -> outcome.state() == PromotionLog.State.PROMOTED)
            .count();
    if (promoted > 0) {
      report.accept("Promoted " + Words.count(promoted, "decision") + " of merged branches.");
    }
  }
}
