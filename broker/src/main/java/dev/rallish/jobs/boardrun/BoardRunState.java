package dev.rallish.jobs.boardrun;

import static java.util.stream.Collectors.toSet;

import dev.rallish.jobs.boardrun.BoardRunJob.Claimed;
import dev.rallish.jobs.boardrun.TaskSteps.Merged;
import dev.rallish.jobs.boardrun.TaskSteps.Release;
import dev.rallish.jobs.boardrun.TaskSteps.Released;
import dev.rallish.jobs.boardrun.TaskSteps.Verdict;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult.Refused;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The state of a run's tasks, read from its lanes. Each claim has a lane of its own. A crash
 * releases all claims, so only those since the run was last resumed count.
 *
 * @param claims in their order
 */
record BoardRunState(Job job, List<Claimed> claims) {
  /** A missing login or a broken set-up must not send the whole board to a person. */
  static final int MAX_FAULTS_IN_A_ROW = 3;

  static BoardRunState of(Job job) {
    return new BoardRunState(job, job.main().after(job.resumedAtSeq()).results(Claimed.class));
  }

  /** The name of the lane for the next claim. */
  String laneFor(String task) {
    return (job.main().finished().size() + 1) + ":" + task;
  }

  static String taskOf(String lane) {
    return lane.substring(lane.indexOf(':') + 1);
  }

  /** The step that each held task is in, or takes next, by lane. */
  Map<String, Step> steps() {
    var steps = new LinkedHashMap<String, Step>();
    for (Claimed claim : claims) {
      new TaskRules(claim.before(), job.lane(claim.lane()), job.stop())
          .next()
          .ifPresent(step -> steps.put(claim.lane(), step));
    }
    return steps;
  }

  /** The tasks that the run holds. */
  Set<String> held() {
    return steps().keySet().stream().map(BoardRunState::taskOf).collect(toSet());
  }

  /** The tasks that ended in a fault, and are not claimed again. */
  Set<String> faulty() {
    return claims.stream()
        .filter(
            claim ->
                job.lane(claim.lane())
                    .latest(Released.class)
                    .filter(end -> end.verdict() == Verdict.FAULT)
                    .isPresent())
        .map(claim -> claim.before().id())
        .collect(toSet());
  }

  boolean tooManyFaults() {
    int inARow = 0;
    for (Lane.Finished end :
        lastSteps().sorted(Comparator.comparingLong(Lane.Finished::seq)).toList()) {
      if (inARow < MAX_FAULTS_IN_A_ROW
          && end.result() instanceof Released(Verdict verdict)
          && verdict != Verdict.LEFT) {
        inARow = verdict == Verdict.FAULT ? inARow + 1 : 0;
      }
    }
    return inARow >= MAX_FAULTS_IN_A_ROW;
  }

  /** Why a task could not even be given back to the board. */
  Optional<Refused> releaseFailure() {
    return lastSteps()
        .filter(last -> last.step() instanceof Release)
        .map(Lane.Finished::result)
        .filter(Refused.class::isInstance)
        .map(Refused.class::cast)
        .findFirst();
  }

  private Stream<Lane.Finished> lastSteps() {
    return claims.stream().flatMap(claim -> Stream.ofNullable(job.lane(claim.lane()).last()));
  }

  /** The tasks that the run has finished, in order, including those before a crash. */
  List<String> done() {
    Stream<String> own =
        job.lanes().entrySet().stream()
            .flatMap(
                lane ->
                    Stream.ofNullable(lane.getValue().last())
                        .filter(this::finishesTask)
                        .map(last -> Map.entry(last.seq(), taskOf(lane.getKey()))))
            .sorted(Map.Entry.comparingByKey())
            .map(Map.Entry::getValue);
    return Stream.concat(((BoardRunJob) job.kind()).doneBefore().stream(), own).distinct().toList();
  }

  /** A crash can come between a merge and the record of its task's end. */
  private boolean finishesTask(Lane.Finished last) {
    boolean cutOff = last.seq() < job.resumedAtSeq() || job.ending() != null;
    return last.result().equals(new Released(Verdict.DONE))
        || (cutOff && last.result() instanceof Merged);
  }
}
