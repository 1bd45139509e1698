package dev.rallish.engine.runner;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Asks the summarizer to rewrite the scratchpad. If the summary is unusable, the core drops the
 * oldest notes instead.
 */
final class CompactionStep {
  private static final Duration TIMEOUT = Duration.ofMinutes(5);
  private static final String ROLE = "summarizer";

  private final Run run;
  private final Seats seats;

  CompactionStep(Run run, Seats seats) {
    this.run = run;
    this.seats = seats;
  }

  void take() throws InterruptedException {
    Session session = run.log().session();
    Engine engine = session.plan().rules().summarizeWith();
    run.log().submit(new Command.RecordSummary(engine == null ? null : summary(session, engine)));
  }

  private @Nullable String summary(Session session, Engine engine) throws InterruptedException {
    // A role on the same runtime shows what that runtime needs here: its variables, its command.
    Optional<Role> sameRuntime =
        session.plan().roles().stream()
            .filter(role -> role.engine().runtime().equals(engine.runtime()))
            .findFirst();
    List<String> command = sameRuntime.map(Role::command).orElse(List.of());
    var role =
        new Role(
            ROLE,
            engine,
            List.of(),
            null,
            false,
            Role.Context.FRESH,
            new Role.Reach(Role.Permissions.READ, false, List.of()),
            sameRuntime.map(Role::env).orElse(List.of()),
            List.of(),
            command,
            sameRuntime.map(Role::url).orElse(null),
            null);
    Runtimes runtimes = run.tools().runtimes();
    Optional<AgentRuntime.Obstacle> obstacle =
        runtimes
            .get(engine.runtime())
            .obstacle(runtimes.spec(role, run.folder(), run.environment(), List.of()));
    if (obstacle.isPresent()) {
      run.log()
          .submit(
              new Command.Notify("The summarizer cannot start: " + obstacle.get().problem() + "."));
      return null;
    }
    if (run.tools().cooldowns().on(role, engine).isPresent()) {
      run.log().submit(new Command.Notify("The summarizer has reached its vendor's rate limit."));
      return null;
    }
    var turn =
        new Turn(
            session.baton().turns(),
            run.tools().prompts().compaction(session),
            Run.variables(session, ROLE, session.baton().turns()));
    var meter = new Meter(run, engine);
    Consumer<AgentEvent> listener =
        event -> {
          if (event instanceof AgentEvent.Used used) {
            meter.book(used);
          }
        };
    try (Agent agent = seats.open(session, role, null)) {
      return switch (run.watch()
          .over(
              () -> agent.run(turn, run.watch().guarding(listener)),
              agent::close,
              TIMEOUT,
              null,
              true)
          .result()) {
        case TurnResult.Finished finished -> run.redactor().redact(finished.message());
        case TurnResult.Failed failed -> {
          run.log()
              .submit(
                  new Command.Notify(
                      "The summarizer gave no answer. "
                          + Clip.line(run.redactor().redact(failed.detail()), 300)));
          yield null;
        }
      };
    }
  }
}
