package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.State;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.git.Worktrees;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds the view of a dispatch, with its stage, from its record, its session and its folder. */
record DispatchViewBuilder(Sessions sessions) {
  private record StageStatus(
      DispatchView.Stage stage, @Nullable String detail, @Nullable String hint) {}

  /** With {@code attended}, a job is still working on it. */
  DispatchView of(DispatchRecord dispatchRecord, boolean attended, List<String> notices) {
    DispatchRecord.Subject subject = dispatchRecord.subject();
    DispatchRecord.Outcome outcome = dispatchRecord.outcome();
    Path folder = folder(Path.of(dispatchRecord.repo()), dispatchRecord.name());
    StageStatus status = statusOf(dispatchRecord, folder, attended);
    return new DispatchView(
        dispatchRecord.name(),
        subject.kind(),
        subject.number(),
        subject.title(),
        subject.url(),
        dispatchRecord.repo(),
        status.stage(),
        status.detail(),
        status.hint(),
        status.stage() == DispatchView.Stage.STOPPED && outcome != null ? outcome.fault() : null,
        subject.branch(),
        folder.toString(),
        dispatchRecord.session(),
        outcome == null ? null : outcome.published(),
        outcome == null ? null : outcome.review(),
        notices,
        dispatchRecord.updatedAt());
  }

  private static Path folder(Path root, String name) {
    return Worktrees.folderOf(root, name);
  }

  private StageStatus statusOf(DispatchRecord dispatchRecord, Path folder, boolean attended) {
    DispatchRecord.Outcome outcome = dispatchRecord.outcome();
    String again =
        "rallish dispatch "
            + Json.word(dispatchRecord.subject().kind())
            + " "
            + dispatchRecord.subject().number();
    if (dispatchRecord.cleaned()) {
      return new StageStatus(DispatchView.Stage.CLEANED, null, null);
    }
    if (!Files.isDirectory(folder)) {
      return new StageStatus(
          DispatchView.Stage.ORPHANED, "Its worktree is gone.", "Create it again with: " + again);
    }
    if (outcome != null) {
      return new StageStatus(
          outcome.hint() == null ? DispatchView.Stage.DONE : DispatchView.Stage.STOPPED,
          outcome.detail(),
          outcome.hint());
    }
    Session session =
        Optional.ofNullable(dispatchRecord.session())
            .flatMap(sessions::lookUp)
            .map(SessionLog::session)
            .orElse(null);
    if (session == null) {
      return new StageStatus(
          DispatchView.Stage.PREPARED,
          "Its worktree is ready.",
          "Work in " + folder + ", or have agents do it: " + again);
    }
    if (session.running()) {
      Role holder = session.plan().role(session.baton().holder());
      return new StageStatus(
          holder.reviews() || dispatchRecord.subject().kind() == DispatchView.Kind.PR
              ? DispatchView.Stage.REVIEWING
              : holder.id().equals(requireNonNullElse(session.plan().rules().opener(), "planner"))
                  ? DispatchView.Stage.PLANNING
                  : DispatchView.Stage.IMPLEMENTING,
          null,
          null);
    }
    if (session.state() == State.COMPLETED) {
      return attended
          ? new StageStatus(DispatchView.Stage.FINISHING, null, null)
          : new StageStatus(
              DispatchView.Stage.STOPPED,
              "Its session completed, but the daemon stopped before the result was handled.",
              "Finish it with: " + again);
    }
    return new StageStatus(
        DispatchView.Stage.STOPPED,
        requireNonNull(session.ending()).detail(),
        "Resume with: " + again);
  }

  static DispatchView orphan(Path root, String name) {
    Path folder = folder(root, name);
    return new DispatchView(
        name,
        name.contains("-pr-") ? DispatchView.Kind.PR : DispatchView.Kind.ISSUE,
        Integer.parseInt(name.substring(name.lastIndexOf('-') + 1)),
        "",
        null,
        root.toString(),
        DispatchView.Stage.ORPHANED,
        "This home has no record of it.",
        "Remove it with: rallish dispatch clean " + name,
        null,
        null,
        folder.toString(),
        null,
        null,
        null,
        List.of(),
        Instant.ofEpochMilli(folder.toFile().lastModified()));
  }
}
