package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import dev.rallish.contract.Json;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.storage.OrphanTeam;
import dev.rallish.repo.team.storage.SharedTeamRegistry;
import dev.rallish.repo.team.storage.SharedTeams;
import dev.rallish.repo.team.storage.TeamMover;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.branch.BranchSync;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import dev.rallish.repo.team.storage.branch.StateBranch;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints where a team is stored, and the state of its notes. */
public final class TeamStorageReports {
  private static final int WHAT_CHARS = 70;

  private TeamStorageReports() {}

  public static void moved(Printer out, String verb, TeamMover.MoveResult moved) {
    out.say(
        Mark.OK,
        verb
            + " "
            + Words.count(moved.files(), "file")
            + ". They are now "
            + where(moved.kind(), moved.folder()));
    moved
        .backups()
        .forEach(backup -> out.say(Mark.STEP, "What was replaced or removed is kept in " + backup));
    moved.warnings().forEach(warning -> out.say(Mark.WARNING, out.withProgramName(warning)));
    if (moved.kind() == TeamPlace.Kind.ORPHAN) {
      out.hint("Send it to origin with: rallish team push");
    }
  }

  private static String where(TeamPlace.Kind kind, @Nullable String folder) {
    return switch (kind) {
      case LOCAL -> "local, in " + folder;
      case SHARED -> "shared, in " + folder;
      case ORPHAN ->
          "on the orphan branch " + StateBranch.NAME + ", and can be edited in " + folder;
    };
  }

  public static void status(Printer out, SharedTeams.Status status) {
    out.say(
        Mark.HEAD,
        status.kind() == null
            ? "There is no team here."
            : "The team is " + where(status.kind(), status.folder()));
    out.say(Mark.STEP, "Origin: " + requireNonNullElse(status.origin(), "none"));
    if (!status.urls().isEmpty()) {
      out.say(Mark.STEP, "The shared team is found by " + Words.list(status.urls(), "and"));
    }
    status.warnings().forEach(warning -> out.say(Mark.WARNING, out.withProgramName(warning)));
  }

  public static void teams(Printer out, List<SharedTeamRegistry.SharedTeam> teams) {
    if (teams.isEmpty()) {
      out.say(Mark.STEP, "There are no shared teams.");
      out.hint("Make one with: rallish team init --shared");
    } else {
      TextTable.print(
          out,
          List.of("TEAM", "URLS", "FOLDER"),
          teams.stream()
              .map(
                  team ->
                      List.of(
                          team.name(), String.join(", ", team.urls()), team.folder().toString()))
              .toList());
    }
  }

  public static void problems(Printer out, List<SharedTeams.Problem> troubles) {
    if (troubles.isEmpty()) {
      out.say(Mark.OK, "The registry and its teams have no problems.");
    }
    for (SharedTeams.Problem problem : troubles) {
      out.say(Mark.ERROR, problem.problem());
      out.hint(problem.fix());
    }
  }

  public static void exchanged(Printer out, BranchSync.Result result, String nothing) {
    result.received().forEach(ref -> out.say(Mark.OK, "Fetched " + ref));
    result.sent().forEach(ref -> out.say(Mark.OK, "Pushed " + ref));
    result.conflicts().forEach(conflict -> out.say(Mark.WARNING, conflict));
    if (result.received().isEmpty() && result.sent().isEmpty()) {
      out.say(Mark.OK, nothing);
    }
  }

  public static void notes(Printer out, List<OrphanTeam.NoteView> notes) {
    if (notes.isEmpty()) {
      out.say(Mark.STEP, "No note is pending.");
    } else {
      TextTable.print(
          out,
          List.of("BRANCH", "BY", "KEEP", "STATE", "WHAT"),
          notes.stream()
              .map(
                  note ->
                      List.of(
                          note.branch(),
                          Clip.line(note.by(), 30),
                          Json.word(note.keep()),
                          Json.word(note.state()),
                          Clip.line(note.what(), WHAT_CHARS)))
              .toList());
    }
  }

  public static void promoted(Printer out, List<NotePromoter.Outcome> outcomes) {
    if (outcomes.isEmpty()) {
      out.say(Mark.OK, "There is nothing to resolve.");
    }
    outcomes.stream()
        .collect(
            groupingBy(
                each -> each.branch() + ": " + each.why(), TreeMap::new, Collectors.toList()))
        .forEach(
            (branch, notes) -> {
              out.say(Mark.HEAD, branch);
              notes.forEach(
                  note ->
                      out.say(
                          Mark.NONE,
                          Json.word(note.state()) + ": " + Clip.line(note.what(), WHAT_CHARS)));
            });
    if (outcomes.stream().anyMatch(each -> each.state() == PromotionLog.State.PENDING)) {
      out.hint("If you know what happened to a branch, add --merged BRANCH or --rejected BRANCH.");
    }
  }
}
