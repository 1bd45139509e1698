package dev.rallish.jobs.boardrun;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.Integration;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;

/**
 * Takes a completed session's work through the merge queue, and tells the board what came of it.
 */
record Delivery(Claim claim, MergeQueue queue, TaskCheckout checkout, Attendance attendance) {
  /** What starts the list of merged files in a task's output. */
  static final String FILES = "Files merged:";

  private static final int MAX_SUMMARIES = 4;
  private static final int MAX_SUMMARY_CHARS = 3_000;

  /** Empty if the work goes back to the agents. */
  Optional<Errand.Outcome> land(Task task, Session session) throws IOException {
    String output = output(session);
    claim.move(TaskState.IN_REVIEW, output);
    List<String> undecided =
        checkout.undecided().stream().filter(path -> !summary(session).contains(path)).toList();
    if (!undecided.isEmpty()) {
      String why =
          Fault.in("Nobody has decided the conflict in", undecided).what()
              + ". This task's version is in "
              + checkout.folder()
              + ".";
      claim.move(TaskState.NEEDS_HUMAN, why);
      post(RunNews.Kind.NEEDS_HUMAN, why);
      return Optional.of(Errand.Outcome.STUCK);
    }
    String trailers = "\n\nTask: " + task.id() + "\nSession: " + session.id() + "\n";
    String commit =
        checkout.commit(
            session.progress().tree(),
            (task.title() + "\n\n" + summary(session)).strip() + trailers);
    List<String> unresolved = checkout.unresolved();
    MergeQueue.Result result =
        unresolved.isEmpty()
            ? queue.merge(
                commit, Integration.messageOf(task.id(), task.title()), task.test(), claim::task)
            : new MergeQueue.Refused(Fault.in("Conflict marks are left in", unresolved));
    return switch (result) {
      case MergeQueue.Merged merged -> Optional.of(finish(task, session, output, merged));
      case MergeQueue.Refused(Fault fault) -> sendBack(fault);
    };
  }

  private Errand.Outcome finish(Task task, Session session, String output, MergeQueue.Merged merged)
      throws IOException {
    List<String> paths = merged.paths();
    // With nothing merged, an ignored file may be all that the task was for.
    List<String> unsaved = checkout.unsaved(session.annals().artifacts(), paths.isEmpty());
    String files = paths.isEmpty() ? "" : "\n" + Fault.in(FILES, paths).what();
    String left =
        unsaved.isEmpty()
            ? ""
            : "\n" + Fault.in("Not merged, and kept in " + checkout.folder() + ":", unsaved).what();
    if (!unsaved.isEmpty()) {
      checkout.keep();
    }
    claim.move(TaskState.DONE, (output + files + left).strip());
    String how =
        Words.count(paths.size(), "file")
            + (merged.tested() ? " merged and tested" : " merged, with no tests");
    post(
        RunNews.Kind.MERGED,
        task.title() + " (" + (paths.isEmpty() ? "nothing to merge" : how) + ")");
    if (!unsaved.isEmpty()) {
      post(RunNews.Kind.NOTICE, left);
    }
    checkout.removeIfMerged(session.annals().artifacts());
    return Errand.Outcome.DONE;
  }

  private Optional<Errand.Outcome> sendBack(Fault fault) {
    if (claim.move(TaskState.IN_PROGRESS, fault) == TaskState.IN_PROGRESS) {
      post(RunNews.Kind.SENT_BACK, fault.what() + ". It goes back to its agents.");
      return Optional.empty();
    }
    post(RunNews.Kind.NEEDS_HUMAN, fault.what() + ". Its agents have had their tries.");
    return Optional.of(Errand.Outcome.STUCK);
  }

  /** The summaries of this session and of those that it went on from, oldest first. */
  private String output(Session last) {
    var summaries = new ArrayDeque<String>();
    Optional<Session> session = Optional.of(last);
    for (int i = 0; i < MAX_SUMMARIES && session.isPresent(); i++) {
      summaries.addFirst(summary(session.get()));
      session = attendance.find(session.get().annals().forkedFrom()).map(SessionLog::session);
    }
    return summaries.stream().filter(each -> !each.isEmpty()).distinct().collect(joining("\n"));
  }

  /** The last words of whoever did the work, and not its reviewer's. */
  private static String summary(Session session) {
    return session.talk().turns().reversed().stream()
        .filter(spoken -> !spoken.report().summary().isBlank())
        .min(comparing(spoken -> session.plan().role(spoken.role()).reviews()))
        .map(spoken -> Clip.head(spoken.report().summary().strip(), MAX_SUMMARY_CHARS))
        .orElse("");
  }

  private void post(RunNews.Kind kind, String text) {
    claim.site().bulletin().post(kind, claim.id(), text);
  }
}
