package dev.rallish.repo.team.storage.branch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Scribe;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Promotes or drops the notes of branches that were merged or rejected. It uses no network. */
public final class Promoter {
  /**
   * How long an abandoned note is checked again. A branch may be deleted here before its merge is
   * fetched.
   */
  private static final Duration SECOND_LOOK = Duration.ofDays(30);

  /**
   * The branches that the user says were merged or rejected. This overrides what git shows.
   *
   * @param into the branch that work is merged into, if it is not the default one
   */
  public record Told(Set<String> merged, Set<String> rejected, @Nullable String into) {
    public static final Told NOTHING = new Told(Set.of(), Set.of(), null);
  }

  /** What happened to one note, and why. */
  public record Outcome(
      String id, String branch, String by, String what, Settlements.State state, String why) {}

  /** What is known of a note's branch. */
  public record Finding(Note note, Settlements.State state, String why) {}

  private final StateBranch branch;
  private final Told told;
  private final Trunk trunk;

  public Promoter(StateBranch branch, Told told) {
    this.branch = branch;
    this.told = told;
    this.trunk =
        Trunk.of(branch.store, told.into())
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "there is no branch "
                            + Clip.line(requireNonNullElse(told.into(), "main or master"), 100),
                        "Name the branch that work is merged into: rallish team promote --into BRANCH"));
  }

  /** Asks git about each unresolved note's branch. This can be slow, and needs no lock. */
  public List<Finding> look(Instant now) {
    List<Note> all = new Notes(branch).all();
    check(all);
    var settlements = new Settlements(branch.copy());
    Set<String> waiting =
        all.stream()
            .filter(note -> settlements.of(note) == Settlements.State.PENDING)
            .map(Note::branch)
            .collect(toSet());
    var statuses = new HashMap<WorkBranch, WorkBranch.Fate>();
    var findings = new ArrayList<Finding>();
    for (Note note : all) {
      boolean pending = settlements.of(note) == Settlements.State.PENDING;
      if (told.merged().contains(note.branch()) && (pending || !waiting.contains(note.branch()))) {
        findings.add(new Finding(note, Settlements.State.PROMOTED, "you said that it was merged"));
      } else if (told.rejected().contains(note.branch())) {
        findings.add(rejected(note, Settlements.State.DROPPED, "you said that it was rejected"));
      } else if (pending || settlements.abandonedSince(note, now.minus(SECOND_LOOK))) {
        WorkBranch.Fate fate = statuses.computeIfAbsent(branchOf(note), WorkBranch::fate);
        findings.add(
            switch (fate) {
              case MERGED -> new Finding(note, Settlements.State.PROMOTED, fate.words);
              case ABANDONED -> rejected(note, Settlements.State.ABANDONED, fate.words);
              case OPEN, EMPTY, UNKNOWN -> new Finding(note, Settlements.State.PENDING, fate.words);
            });
      }
    }
    return findings;
  }

  private static Finding rejected(Note note, Settlements.State dropped, String why) {
    return new Finding(
        note, note.memo().keep() == Report.Keep.IF_MERGED ? dropped : Settlements.State.KEPT, why);
  }

  private void check(List<Note> all) {
    List<String> known = all.stream().map(Note::branch).distinct().toList();
    for (String name : Stream.concat(told.merged().stream(), told.rejected().stream()).toList()) {
      if (!known.contains(name)) {
        throw new Refusal(
            Refusal.Kind.NOT_FOUND,
            "no note was made on a branch " + Clip.line(name, 100),
            Words.didYouMean(name, known) + "List the notes with: rallish team notes");
      }
      if (told.merged().contains(name) && told.rejected().contains(name)) {
        throw Refusal.invalid(name + " cannot be both merged and rejected", "Give one of the two.");
      }
    }
  }

  /** Applies the findings, except to notes that are already resolved. The caller holds the lock. */
  public List<Outcome> settle(List<Finding> findings, Instant now) throws IOException {
    var settlements = new Settlements(branch.copy());
    var scribe = new Scribe(branch.copy());
    var resolved = new LinkedHashMap<Note, Settlements.State>();
    var outcomes = new ArrayList<Outcome>();
    for (Finding finding : findings) {
      Note note = finding.note();
      Settlements.State before = settlements.of(note);
      if (!isPermanent(before) && finding.state().compareTo(before) > 0) {
        resolved.put(note, finding.state());
        if (isPermanent(finding.state())) {
          scribe.post(note.memo());
        }
      }
      if (resolved.containsKey(note) || before == Settlements.State.PENDING) {
        outcomes.add(
            new Outcome(
                note.id(),
                note.branch(),
                note.memo().by(),
                note.memo().what(),
                finding.state(),
                finding.why()));
      }
    }
    if (!resolved.isEmpty()) {
      // In this order, a crash leaves the note pending, and the next merge does not add it twice.
      scribe.merge();
      settlements.add(resolved, now);
    }
    resolved.keySet().stream()
        .filter(
            note ->
                resolved.get(note) == Settlements.State.PROMOTED
                    || resolved.get(note) == Settlements.State.DROPPED)
        .map(this::branchOf)
        .distinct()
        .forEach(WorkBranch::forget);
    rememberTips(branch);
    return outcomes;
  }

  static void rememberTips(StateBranch branch) {
    Trunk.of(branch.store, null)
        .ifPresent(
            trunk ->
                new Notes(branch)
                    .pending().stream()
                        .map(
                            note ->
                                new WorkBranch(branch.store, trunk, note.commit(), note.origin()))
                        .distinct()
                        .forEach(WorkBranch::remember));
  }

  private static boolean isPermanent(Settlements.State state) {
    return state == Settlements.State.KEPT || state == Settlements.State.PROMOTED;
  }

  private WorkBranch branchOf(Note note) {
    return new WorkBranch(branch.store, trunk, note.commit(), note.origin());
  }
}
