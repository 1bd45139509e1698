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
record Stages(Sessions sessions) {
  private record Standing(
      DispatchView.Stage stage, @Nullable String detail, @Nullable String hint) {}

  /** With {@code attended}, a job is still working on it. */
  DispatchView of(Ticket ticket, boolean attended, List<String> notices) {
    Ticket.Subject subject = ticket.subject();
    Ticket.Outcome outcome = ticket.outcome();
    Path folder = folder(Path.of(ticket.repo()), ticket.name());
    Standing standing = standing(ticket, folder, attended);
    return new DispatchView(
        ticket.name(),
        subject.kind(),
        subject.number(),
        subject.title(),
        subject.url(),
        ticket.repo(),
        standing.stage(),
        standing.detail(),
        standing.hint(),
        standing.stage() == DispatchView.Stage.STOPPED && outcome != null ? outcome.fault() : null,
        subject.branch(),
        folder.toString(),
        ticket.session(),
        outcome == null ? null : outcome.published(),
        outcome == null ? null : outcome.review(),
        notices,
        ticket.updatedAt());
  }

  private static Path folder(Path root, String name) {
    return Worktrees.folderOf(root, name);
  }

  private Standing standing(Ticket ticket, Path folder, boolean attended) {
    Ticket.Outcome outcome = ticket.outcome();
    String again =
        "rallish dispatch " + Json.word(ticket.subject().kind()) + " " + ticket.subject().number();
    if (ticket.cleaned()) {
      return new Standing(DispatchView.Stage.CLEANED, null, null);
    }
    if (!Files.isDirectory(folder)) {
      return new Standing(
          DispatchView.Stage.ORPHANED, "Its worktree is gone.", "Create it again with: " + again);
    }
    if (outcome != null) {
      return new Standing(
          outcome.hint() == null ? DispatchView.Stage.DONE : DispatchView.Stage.STOPPED,
          outcome.detail(),
          outcome.hint());
    }
    Session session =
        Optional.ofNullable(ticket.session())
            .flatMap(sessions::lookUp)
            .map(SessionLog::session)
            .orElse(null);
    if (session == null) {
      return new Standing(
          DispatchView.Stage.PREPARED,
          "Its worktree is ready.",
          "Work in " + folder + ", or have agents do it: " + again);
    }
    if (session.running()) {
      Role holder = session.plan().role(session.baton().holder());
      return new Standing(
          holder.reviews() || ticket.subject().kind() == DispatchView.Kind.PR
              ? DispatchView.Stage.REVIEWING
              : holder.id().equals(requireNonNullElse(session.plan().rules().opener(), "planner"))
                  ? DispatchView.Stage.PLANNING
                  : DispatchView.Stage.IMPLEMENTING,
          null,
          null);
    }
    if (session.state() == State.COMPLETED) {
      return attended
          ? new Standing(DispatchView.Stage.FINISHING, null, null)
          : new Standing(
              DispatchView.Stage.STOPPED,
              "Its session completed, but the daemon stopped before the result was handled.",
              "Finish it with: " + again);
    }
    return new Standing(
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
