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

  private final StepContext context;
  private final SessionAgents agents;

  CompactionStep(StepContext context, SessionAgents agents) {
    this.context = context;
    this.agents = agents;
  }

  void execute() throws InterruptedException {
    Session session = context.log().session();
    Engine engine = session.plan().rules().summarizeWith();
    context
        .log()
        .submit(new Command.RecordSummary(engine == null ? null : summary(session, engine)));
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
    Runtimes runtimes = context.tools().runtimes();
    Optional<AgentRuntime.Obstacle> obstacle =
        runtimes
            .get(engine.runtime())
            .obstacle(runtimes.spec(role, context.folder(), context.environment(), List.of()));
    if (obstacle.isPresent()) {
      context
          .log()
          .submit(
              new Command.Notify("The summarizer cannot start: " + obstacle.get().problem() + "."));
      return null;
    }
    if (context.tools().cooldowns().find(role, engine).isPresent()) {
      context
          .log()
          .submit(new Command.Notify("The summarizer has reached its vendor's rate limit."));
      return null;
    }
    var turn =
        new Turn(
            session.baton().turns(),
            context.tools().prompts().compaction(session),
            StepContext.variables(session, ROLE, session.baton().turns()));
    var meter = new UsageMeter(context, engine);
    Consumer<AgentEvent> listener =
        event -> {
          if (event instanceof AgentEvent.Used used) {
            meter.record(used);
          }
        };
    try (Agent agent = agents.open(session, role, null)) {
      return switch (context
          .supervisor()
          .supervise(
              () -> agent.run(turn, context.supervisor().guard(listener)),
              agent::close,
              TIMEOUT,
              null,
              true)
          .result()) {
        case TurnResult.Finished finished -> context.redactor().redact(finished.message());
        case TurnResult.Failed failed -> {
          context
              .log()
              .submit(
                  new Command.Notify(
                      "The summarizer gave no answer. "
                          + Clip.line(context.redactor().redact(failed.detail()), 300)));
          yield null;
        }
      };
    }
  }
}
