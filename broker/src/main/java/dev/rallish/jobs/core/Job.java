package dev.rallish.jobs.core;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toUnmodifiableMap;

import dev.rallish.contract.State;
import dev.rallish.engine.session.StopCause;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A job's state, computed from its events. Live running and replay use the same {@link #apply}.
 *
 * @param terms the request and the budget, from the job's start or its latest resume
 * @param sessions what each session had spent when it joined the job, oldest first
 * @param stop null unless the job has been asked to stop
 * @param ending null while it runs
 */
public record Job(
    String id,
    Instant createdAt,
    Instant updatedAt,
    long seq,
    JobEvent.Resumed terms,
    long resumedAtSeq,
    Map<String, Lane> lanes,
    Map<String, Spending> sessions,
    Next.@Nullable Stop stop,
    JobEvent.@Nullable Ended ending) {
  public static final String MAIN = "main";

  public static Job start(JobEvent.Created created, Instant at) {
    var terms =
        new JobEvent.Resumed(created.kind(), created.budget(), created.clientEnvironment(), at);
    return new Job(created.id(), at, at, 1, terms, 0, Map.of(), Map.of(), null, null);
  }

  public Job apply(JobEvent event, Instant at) {
    long next = seq + 1;
    return new Job(
        id,
        createdAt,
        at,
        next,
        event instanceof JobEvent.Resumed resumed ? resumed : terms,
        event instanceof JobEvent.Resumed ? next : resumedAtSeq,
        lanesAfter(event, next),
        event instanceof JobEvent.SessionJoined joined && !sessions.containsKey(joined.session())
            ? with(sessions, joined.session(), joined.before())
            : sessions,
        switch (event) {
          case JobEvent.StopRequested e -> new Next.Stop(e.how(), e.detail());
          case JobEvent.Resumed _ -> null;
          default -> stop;
        },
        event instanceof JobEvent.Ended ended ? ended : null);
  }

  private Map<String, Lane> lanesAfter(JobEvent event, long next) {
    return switch (event) {
      case JobEvent.Created _ -> throw new IllegalStateException("A job is created once");
      case JobEvent.StepStarted e -> with(lanes, e.lane(), lane(e.lane()).in(e.step()));
      case JobEvent.SessionJoined e ->
          e.lane() == null ? lanes : with(lanes, e.lane(), lane(e.lane()).with(e.session()));
      case JobEvent.StepFinished e ->
          with(lanes, e.lane(), lane(e.lane()).finish(next, e.result()));
      case JobEvent.StepStopped e -> with(lanes, e.lane(), lane(e.lane()).in(null));
      case JobEvent.StopRequested _ -> lanes;
      case JobEvent.Ended _, JobEvent.Resumed _ ->
          lanes.entrySet().stream()
              .collect(toUnmodifiableMap(Map.Entry::getKey, each -> each.getValue().in(null)));
    };
  }

  private static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
    var copy = new LinkedHashMap<>(map);
    copy.put(key, value);
    return Collections.unmodifiableMap(copy);
  }

  /**
   * The events that are due, or none if the job waits for its steps. The runner and the simulation
   * both act on this.
   */
  public List<JobEvent> decide(Spending total) {
    return switch (kind().next(this)) {
      case Next.Steps steps ->
          steps.byLane().entrySet().stream()
              .filter(each -> lane(each.getKey()).open() == null)
              .<JobEvent>map(each -> new JobEvent.StepStarted(each.getKey(), each.getValue()))
              .toList();
      case Next.Stop asked ->
          stop == null
              ? List.of(new JobEvent.StopRequested(asked.how(), asked.detail()))
              : List.of();
      case Next.End end -> busy() ? List.of() : List.of(new JobEvent.Ended(end.outcome(), total));
    };
  }

  /** Whether a step is under way. */
  public boolean busy() {
    return lanes.values().stream().anyMatch(lane -> lane.open() != null);
  }

  public JobKind kind() {
    return terms.kind();
  }

  public Lane lane(String name) {
    return lanes.getOrDefault(name, Lane.EMPTY);
  }

  public Lane main() {
    return lane(MAIN);
  }

  public State state() {
    return ending == null ? State.RUNNING : ending.outcome().state();
  }

  public boolean stopping() {
    return stop != null;
  }

  /** Whether the job ended early, because it was asked to stop or its daemon died. */
  public boolean resumable() {
    return stop != null && (state() == State.INTERRUPTED || state() == State.FAILED);
  }

  /** Whether the next daemon continues the job. Its sessions are then left running. */
  public boolean outlivesDaemon() {
    return kind().resumesAlone()
        && !terms.clientEnvironment()
        && (stop == null
            ? ending == null
            : stop.how() == StopCause.DAEMON_STOPPED
                && (ending == null || state() == State.INTERRUPTED));
  }

  public String howToResume() {
    return "Resume it with: "
        + requireNonNullElse(kind().ownResumeCommand(this), "rallish job resume " + id);
  }
}
