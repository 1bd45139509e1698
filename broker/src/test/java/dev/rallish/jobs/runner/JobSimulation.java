package dev.rallish.jobs.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.engine.session.StopCause;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * Plays a job's rules against a model of the world. From one seed it picks which step finishes next
 * and when the job is told to stop. It then plays the same seed again for each event, with a crash
 * after that event, and recovers as a daemon does.
 */
public final class JobSimulation {
  /** Fewer than for sessions, since each is played once for every event. */
  private static final int SEEDS = Integer.getInteger("rallish.seeds", 2_000) / 32;

  private static final int MAX_EVENTS = 2_000;
  private static final Instant NOW = Instant.EPOCH;

  /** What a kind's steps act on. It asserts what must hold as they are taken. */
  public interface World {
    JobKind kind();

    /** The records that declare the kind's steps and results. */
    List<Class<?>> holders();

    /** Told of each step before it has any effect. */
    default void starting(Job job, String lane, Step step) {}

    /**
     * Takes a step. Null means that it gave up because the job is stopping, or cannot finish yet.
     */
    StepResult take(Job job, String lane, Step step);

    default void crash() {}

    /** False for a kind that is taken up by a new job, and not resumed, once its client is gone. */
    default boolean resumedAfterACrash() {
      return true;
    }

    /** Checks a job that is over, and will not be resumed. */
    void ended(Job job);
  }

  private final Random random;
  private final World world;
  private final JobFormat format = new JobFormat();
  private final List<String> lines = new ArrayList<>();
  private final boolean client;
  private Job job;
  private Job replayed;

  private JobSimulation(long seed, Function<Random, World> worlds) {
    random = new Random(new SplittableRandom(seed).nextLong());
    world = worlds.apply(random);
    client = random.nextBoolean();
    format.add("kind", world.kind().getClass(), world.holders());
    var created = new JobEvent.Created("j", world.kind(), Budget.NONE, client);
    job = Job.start(created, NOW);
    replayed = format.apply(null, format.write(1, NOW, created));
  }

  /**
   * Returns the states in which the jobs ended, so that a test can tell that its world reaches them
   * all.
   */
  public static Set<State> run(Function<Random, World> worlds) {
    var states = EnumSet.noneOf(State.class);
    for (long seed = 0; seed < SEEDS; seed++) {
      long events = play(seed, worlds, 0).seq();
      for (long crashAfter = 1; crashAfter <= events; crashAfter++) {
        states.add(play(seed, worlds, crashAfter).state());
      }
    }
    return states;
  }

  private static Job play(long seed, Function<Random, World> worlds, long crashAfter) {
    var simulation = new JobSimulation(seed, worlds);
    try {
      return simulation.play(crashAfter);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "Seed %d, with a crash after event %d:%n%s"
              .formatted(seed, crashAfter, String.join("\n", simulation.lines)),
          e);
    }
  }

  private Job play(long crashAfter) {
    long stopAt = random.nextInt(3) == 0 ? random.nextInt(1, random.nextBoolean() ? 6 : 30) : -1;
    StopCause how = random.nextBoolean() ? StopCause.INTERRUPT : StopCause.DAEMON_STOPPED;
    for (int round = 0; ; round++) {
      assertThat(round).as("rounds without an end").isLessThan(MAX_EVENTS);
      if (job.seq() == crashAfter && job.ending() == null) {
        crash();
        if (!job.outlivesDaemon() && !world.resumedAfterACrash()) {
          return job;
        }
        resume();
      } else if (job.ending() != null) {
        boolean byHand =
            job.resumable() && job.kind().ownResumeCommand(job) == null && random.nextBoolean();
        if (!job.outlivesDaemon() && !byHand) {
          break;
        }
        resume();
      } else if (job.seq() == stopAt && !job.stopping()) {
        record(new JobEvent.StopRequested(how, "Stopped."));
      } else {
        advance();
      }
    }
    assertThat(replayed).isEqualTo(job);
    assertThat(job.ending().outcome().detail()).isNotBlank();
    assertThat(job.state() == State.COMPLETED || job.ending().outcome().hint() != null)
        .as("a next command")
        .isTrue();
    world.ended(job);
    return job;
  }

  private void advance() {
    List<JobEvent> due = job.decide(Spending.NOTHING);
    if (!due.isEmpty()) {
      if (due.getFirst() instanceof JobEvent.StepStarted(String lane, Step step)) {
        world.starting(job, lane, step);
      }
      record(due.getFirst());
      return;
    }
    assertThat(openLanes()).as("steps under way, when none is due").isNotEmpty();
    String lane = openLanes().get(random.nextInt(openLanes().size()));
    StepResult result = world.take(job, lane, job.lane(lane).open());
    if (result != null) {
      record(new JobEvent.StepFinished(lane, result));
    } else if (job.stopping()) {
      record(new JobEvent.StepStopped(lane));
    }
  }

  private List<String> openLanes() {
    return job.lanes().keySet().stream()
        .filter(lane -> job.lane(lane).open() != null)
        .sorted()
        .toList();
  }

  /** Each step under way may have had its effect, with no record of that. */
  private void crash() {
    openLanes().stream()
        .filter(_ -> random.nextBoolean())
        .forEach(lane -> world.take(job, lane, job.lane(lane).open()));
    world.crash();
    job = replayed;
    if (!job.outlivesDaemon()) {
      if (!job.stopping()) {
        record(new JobEvent.StopRequested(StopCause.DAEMON_STOPPED, "Its daemon died."));
      }
      record(new JobEvent.Ended(JobOutcome.stopped(job), Spending.NOTHING));
    }
  }

  private void resume() {
    record(new JobEvent.Resumed(job.kind(), Budget.NONE, client, NOW));
  }

  private void record(JobEvent event) {
    job = job.apply(event, NOW);
    lines.add(format.write(job.seq(), NOW, event));
    replayed = format.apply(replayed, lines.getLast());
  }

  /** A session that most often completes. */
  public static StepResult.SessionEnded session(Random random, String id) {
    State state =
        random.nextInt(4) > 0
            ? State.COMPLETED
            : List.of(State.EXHAUSTED, State.NEEDS_HUMAN, State.FAILED, State.CANCELED)
                .get(random.nextInt(4));
    return new StepResult.SessionEnded(
        id,
        state,
        Reason.STALLED,
        "It ended.",
        random.nextBoolean(),
        random.nextInt(2),
        state == State.EXHAUSTED && random.nextBoolean(),
        random.nextInt(10) == 0);
  }

  public static StepResult.Refused refusal(Random random) {
    return new StepResult.Refused(
        new Refusal(
                random.nextBoolean() ? Refusal.Kind.BUSY : Refusal.Kind.FAILED,
                "it failed",
                "Try again.")
            .problem());
  }
}
