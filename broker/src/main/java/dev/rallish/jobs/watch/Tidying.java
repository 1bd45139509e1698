package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.github.Pull;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.OrphanTeam;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.branch.Promoter;
import dev.rallish.repo.team.storage.branch.Settlements;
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
record Tidying(Beat beat, Claims claims, Consumer<String> report) {
  /** Both arguments are null if GitHub was not reached. */
  void run(@Nullable GitHub github, @Nullable Scan scan) throws IOException {
    var merged = new HashSet<String>();
    if (github != null && scan != null) {
      for (DispatchView view : beat.parts().dispatches().list(beat.desk().root())) {
        Optional<Pull> pull =
            !over(view) || scan.hasOpenPull(view)
                ? Optional.empty()
                : (view.branch() == null
                        ? Optional.of(github.pull(view.number()))
                        : github.lastPullFrom(view.branch()))
                    .filter(Pull::merged);
        if (pull.isPresent()) {
          Stream.ofNullable(view.branch()).forEach(merged::add);
          beat.parts()
              .dispatches()
              .clean(beat.desk().root(), new CleanRequest(view.name(), false, false))
              .removed()
              .forEach(
                  name ->
                      report.accept(
                          "Removed " + name + ", since #" + pull.get().number() + " is merged."));
        }
      }
      claims.keys().stream()
          .filter(key -> beat.request().execute() && key.matches(Lead.ISSUE + "\\d{1,9}"))
          // An issue that was opened after the scan is missing from it, so ask GitHub too.
          .filter(key -> !scan.issueIsOpen(number(key)) && closed(github, number(key)))
          .forEach(claims::forget);
    }
    Optional<TeamPlace> place =
        beat.team().map(Team::place).filter(each -> each.kind() == TeamPlace.Kind.ORPHAN);
    if (place.isPresent()) {
      promote(new OrphanTeam(place.get()), merged);
    }
  }

  private static boolean over(DispatchView view) {
    return view.state() == DispatchView.Stage.DONE
        || (view.state() == DispatchView.Stage.STOPPED && view.published() != null);
  }

  private static int number(String key) {
    return Integer.parseInt(key.substring(Lead.ISSUE.length()));
  }

  private static boolean closed(GitHub github, int issue) {
    try {
      return !github.issue(issue).open();
    } catch (Refusal e) {
      return e.kind() == Refusal.Kind.NOT_FOUND;
    }
  }

  private void promote(OrphanTeam team, Set<String> merged) throws IOException {
    merged.retainAll(team.notes().stream().map(OrphanTeam.Listed::branch).collect(toSet()));
    long promoted =
        team
            .promote(new Promoter.Told(merged, Set.of(), null), beat.parts().clock().wall())
            .stream()
            .filter(outcome -> outcome.state() == Settlements.State.PROMOTED)
            .count();
    if (promoted > 0) {
      report.accept("Promoted " + Words.count(promoted, "decision") + " of merged branches.");
    }
  }
}
