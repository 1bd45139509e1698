package dev.rallish.jobs.boardrun;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.session.Session;
import dev.rallish.jobs.boardrun.TaskSteps.Commit;
import dev.rallish.jobs.boardrun.TaskSteps.Committed;
import dev.rallish.jobs.boardrun.TaskSteps.ConflictUndecided;
import dev.rallish.jobs.boardrun.TaskSteps.Finish;
import dev.rallish.jobs.boardrun.TaskSteps.Released;
import dev.rallish.jobs.boardrun.TaskSteps.SentBack;
import dev.rallish.jobs.boardrun.TaskSteps.Verdict;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;

/** Commits a completed session's work, and records the result of its merge on the board. */
record TaskDelivery(TaskClaim claim, TaskCheckout checkout) {
  /** What starts the list of merged files in a task's output. */
  static final String FILES = "Files merged:";

  private static final int MAX_SUMMARIES = 4;
  private static final int MAX_SUMMARY_CHARS = 3_000;

  StepResult commit(Commit step) throws IOException {
    Session session = session(step.session());
    Task task = claim.task();
    claim.move(TaskState.IN_REVIEW, output(session), null);
    List<String> undecided =
        checkout.unmarkedConflicts().stream()
            .filter(path -> !summary(session).contains(path))
            .toList();
    if (!undecided.isEmpty()) {
      return new ConflictUndecided(
          CheckFailure.in("Nobody has decided the conflict in", undecided).what()
              + ". This task's version is in "
              + checkout.folder()
              + ".");
    }
    checkout.requireAllWorkCommittable(session.metadata().artifacts());
    String trailers = "\n\nTask: " + task.id() + "\nSession: " + session.id() + "\n";
    String commit =
        checkout.commit(
            session.progress().tree(),
            (task.title() + "\n\n" + summary(session)).strip() + trailers);
    return new Committed(commit, checkout.filesWithConflictMarkers());
  }

  StepResult finish(Finish step) throws IOException {
    Session session = session(step.session());
    String title = claim.task().title();
    List<String> paths = step.merged().paths();
    // With nothing merged, an ignored file may be the task's only result.
    List<String> unsaved =
        checkout.uncommittedFiles(session.metadata().artifacts(), paths.isEmpty());
    String files = paths.isEmpty() ? "" : "\n" + CheckFailure.in(FILES, paths).what();
    String kept =
        unsaved.isEmpty()
            ? ""
            : "\n"
                + CheckFailure.in("Not merged, and kept in " + checkout.folder() + ":", unsaved)
                    .what();
    if (!unsaved.isEmpty()) {
      checkout.keep();
    }
    claim.move(TaskState.DONE, (output(session) + files + kept).strip(), null);
    String how =
        Words.count(paths.size(), "file")
            + (step.merged().tested() ? " merged and tested" : " merged, with no tests");
    claim.post(
        RunNews.Kind.MERGED, title + " (" + (paths.isEmpty() ? "nothing to merge" : how) + ")");
    if (!unsaved.isEmpty()) {
      claim.post(RunNews.Kind.NOTICE, kept);
    }
    checkout.removeIfMerged(session.metadata().artifacts());
    return new Released(Verdict.DONE);
  }

  StepResult sendBack(CheckFailure failure) {
    if (claim.move(TaskState.IN_PROGRESS, failure.what() + ".", failure.withOutput())
        == TaskState.IN_PROGRESS) {
      claim.post(RunNews.Kind.SENT_BACK, failure.what() + ". It goes back to its agents.");
      return new SentBack();
    }
    claim.post(RunNews.Kind.NEEDS_HUMAN, failure.what() + ". Its agents have no tries left.");
    return new Released(Verdict.STUCK);
  }

  private Session session(String id) {
    return claim.run().jobs().sessions().find(id).session();
  }

  /** The summaries of this session and of those that it continued, oldest first. */
  private String output(Session last) {
    var summaries = new ArrayDeque<String>();
    Optional<Session> session = Optional.of(last);
    for (int i = 0; i < MAX_SUMMARIES && session.isPresent(); i++) {
      summaries.addFirst(summary(session.get()));
      session = claim.sessionIn(checkout, session.get().metadata().forkedFrom());
    }
    return summaries.stream().filter(each -> !each.isEmpty()).distinct().collect(joining("\n"));
  }

  /** The last summary of whoever did the work, and not its reviewer's. */
  private static String summary(Session session) {
    return session.recentTurns().turns().reversed().stream()
        .filter(turn -> !turn.report().summary().isBlank())
        .min(comparing(turn -> session.plan().role(turn.role()).reviews()))
        .map(turn -> Clip.head(turn.report().summary().strip(), MAX_SUMMARY_CHARS))
        .orElse("");
  }
}
