package dev.rallish.repo.team.storage.branch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.MemoryInbox;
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
public final class NotePromoter {
  /**
   * How long an abandoned note is checked again. A branch may be deleted here before its merge is
   * fetched.
   */
  private static final Duration RECHECK_PERIOD = Duration.ofDays(30);

  /**
   * The branches that the user says were merged or rejected. This overrides what git shows.
   *
   * @param into the branch that work is merged into, if it is not the default one
   */
  public record Overrides(Set<String> merged, Set<String> rejected, @Nullable String into) {
    public static final Overrides NONE = new Overrides(Set.of(), Set.of(), null);
  }

  /** What happened to one note, and why. */
  public record Outcome(
      String id, String branch, String by, String what, PromotionLog.State state, String why) {}

  /** What is known of a note's branch. */
  public record Finding(Note note, PromotionLog.State state, String why) {}

  private final StateBranch branch;
  private final Overrides overrides;
  private final Trunk trunk;

  public NotePromoter(StateBranch branch, Overrides overrides) {
    this.branch = branch;
    this.overrides = overrides;
    this.trunk =
        Trunk.of(branch.store, overrides.into())
            .orElseThrow(
                () ->
                    Refusal.invalid(
                        "there is no branch "
                            + Clip.line(
                                requireNonNullElse(overrides.into(), "main or master"), 100),
                        "Name the branch that work is merged into: rallish team promote --into BRANCH"));
  }

  /** Asks git about each unresolved note's branch. This can be slow, and needs no lock. */
  public List<Finding> evaluate(Instant now) {
    List<Note> all = new Notes(branch).all();
    validateOverrides(all);
    var promotionLog = new PromotionLog(branch.workingCopy());
    Set<String> waiting =
        all.stream()
            .filter(note -> promotionLog.stateOf(note) == PromotionLog.State.PENDING)
            .map(Note::branch)
            .collect(toSet());
    var statuses = new HashMap<WorkBranch, WorkBranch.Status>();
    var findings = new ArrayList<Finding>();
    for (Note note : all) {
      boolean pending = promotionLog.stateOf(note) == PromotionLog.State.PENDING;
      if (overrides.merged().contains(note.branch())
          && (pending || !waiting.contains(note.branch()))) {
        findings.add(new Finding(note, PromotionLog.State.PROMOTED, "you said that it was merged"));
      } else if (overrides.rejected().contains(note.branch())) {
        findings.add(rejected(note, PromotionLog.State.DROPPED, "you said that it was rejected"));
      } else if (pending || promotionLog.abandonedSince(note, now.minus(RECHECK_PERIOD))) {
        WorkBranch.Status status = statuses.computeIfAbsent(branchOf(note), WorkBranch::status);
        findings.add(
            switch (status) {
              case MERGED -> new Finding(note, PromotionLog.State.PROMOTED, status.description);
              case ABANDONED -> rejected(note, PromotionLog.State.ABANDONED, status.description);
              case OPEN, EMPTY, UNKNOWN ->
                  new Finding(note, PromotionLog.State.PENDING, status.description);
            });
      }
    }
    return findings;
  }

  private static Finding rejected(Note note, PromotionLog.State dropped, String why) {
    return new Finding(
        note, note.memo().keep() == Report.Keep.IF_MERGED ? dropped : PromotionLog.State.KEPT, why);
  }

  private void validateOverrides(List<Note> all) {
    List<String> known = all.stream().map(Note::branch).distinct().toList();
    for (String name :
        Stream.concat(overrides.merged().stream(), overrides.rejected().stream()).toList()) {
      if (!known.contains(name)) {
        throw new Refusal(
            Refusal.Kind.NOT_FOUND,
            "no note was made on a branch " + Clip.line(name, 100),
            Words.didYouMean(name, known) + "List the notes with: rallish team notes");
      }
      if (overrides.merged().contains(name) && overrides.rejected().contains(name)) {
        throw Refusal.invalid(name + " cannot be both merged and rejected", "Give one of the two.");
      }
    }
  }

  /** Applies the findings, except to notes that are already resolved. The caller holds the lock. */
  public List<Outcome> resolve(List<Finding> findings, Instant now) throws IOException {
    var promotionLog = new PromotionLog(branch.workingCopy());
    var inbox = new MemoryInbox(branch.workingCopy());
    var resolved = new LinkedHashMap<Note, PromotionLog.State>();
    var outcomes = new ArrayList<Outcome>();
    for (Finding finding : findings) {
      Note note = finding.note();
      PromotionLog.State before = promotionLog.stateOf(note);
      if (!isPermanent(before) && finding.state().compareTo(before) > 0) {
        resolved.put(note, finding.state());
        if (isPermanent(finding.state())) {
          inbox.post(note.memo());
        }
      }
      if (resolved.containsKey(note) || before == PromotionLog.State.PENDING) {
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
      inbox.merge();
      promotionLog.add(resolved, now);
    }
    resolved.keySet().stream()
        .filter(
            note ->
                resolved.get(note) == PromotionLog.State.PROMOTED
                    || resolved.get(note) == PromotionLog.State.DROPPED)
        .map(this::branchOf)
        .distinct()
        .forEach(WorkBranch::deleteSavedTip);
    saveTips(branch);
    return outcomes;
  }

  static void saveTips(StateBranch branch) {
    Trunk.of(branch.store, null)
        .ifPresent(
            trunk ->
                new Notes(branch)
                    .pending().stream()
                        .map(
                            note ->
                                new WorkBranch(branch.store, trunk, note.commit(), note.origin()))
                        .distinct()
                        .forEach(WorkBranch::saveTip));
  }

  private static boolean isPermanent(PromotionLog.State state) {
    return state == PromotionLog.State.KEPT || state == PromotionLog.State.PROMOTED;
  }

  private WorkBranch branchOf(Note note) {
    return new WorkBranch(branch.store, trunk, note.commit(), note.origin());
  }
}
