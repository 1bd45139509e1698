package dev.rallish.engine.runner;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.contract.Budget;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A session's agents, one per role, kept running between turns. Only the driver's thread calls it.
 */
final class SessionAgents implements AutoCloseable {
  /** A CLI does not accept a cap of zero. */
  private static final BigDecimal MIN_CAP = new BigDecimal("0.000001");

  private final StepContext context;
  private final Map<String, Long> lastUsed = new HashMap<>();
  private final Map<String, Agent> agents = new HashMap<>();

  private final Map<String, BigDecimal> costLeftAfterTurn = new HashMap<>();

  SessionAgents(StepContext context) {
    this.context = context;
  }

  /** The role's agent. A new agent continues the conversation that the session has recorded. */
  Agent of(Session session, Role role) {
    BigDecimal left = costLeft(session);
    // An agent that enforces its own cost cap must be restarted with a lower cap after other agents
    // have spent money.
    if (left != null
        && left.compareTo(costLeftAfterTurn.getOrDefault(role.id(), left)) < 0
        && context.tools().runtimes().get(session.engine(role.id()).runtime()).costs()
            == AgentRuntime.Costs.SELF_CAPPED) {
      release(role.id());
    }
    return agents.computeIfAbsent(
        role.id(),
        id ->
            open(
                session,
                role.on(session.engine(id), role.command()),
                session.recentTurns().seat(id).conversation()));
  }

  /** An agent that the caller closes. */
  Agent open(Session session, Role role, @Nullable String conversation) {
    Runtimes runtimes = context.tools().runtimes();
    AgentSpec spec =
        runtimes.spec(role, context.folder(), context.environment(), session.plan().env());
    var folders = new ArrayList<>(spec.access().folders());
    if (session.plan().roleIds().contains(role.id()) && Prompts.reviews(session, role)) {
      folders.add(PromptChangesReader.reviewFolder(context));
    }
    var access =
        new Access(spec.access().level(), spec.access().network(), folders, spec.access().tools());
    return runtimes
        .get(role.engine().runtime())
        .open(
            new AgentSpec(
                spec.folder(),
                spec.environment(),
                access,
                spec.model(),
                conversation,
                spec.args(),
                spec.command(),
                costLeft(session),
                spec.remote()));
  }

  /** Records the remaining budget at the end of a role's turn. */
  void finished(String role) {
    costLeftAfterTurn.compute(role, (_, _) -> costLeft(context.log().session()));
    lastUsed.put(role, System.nanoTime());
  }

  private @Nullable BigDecimal costLeft(Session session) {
    return Stream.concat(
            Optional.ofNullable(session.budgetStatus().remaining().costUsd()).stream(),
            context.tools().caps().left(session).stream())
        .min(Comparator.naturalOrder())
        .map(left -> left.max(MIN_CAP))
        .orElse(null);
  }

  /**
   * Closes the agents that have been idle for too long. Returns when to check again, or null if no
   * agent is left.
   */
  @Nullable Duration releaseIdle() {
    if (agents.isEmpty()) {
      return null;
    }
    Duration limit = Budget.duration(context.tools().config().lastValid().waits().idleMinutes());
    Function<String, Duration> left =
        role ->
            limit.minusNanos(System.nanoTime() - lastUsed.getOrDefault(role, System.nanoTime()));
    List.copyOf(agents.keySet()).stream()
        .filter(role -> !left.apply(role).isPositive())
        .forEach(this::release);
    return agents.keySet().stream()
        .map(left)
        .min(Comparator.naturalOrder())
        .map(time -> time.plusMillis(1))
        .orElse(null);
  }

  void release(String role) {
    Agent agent = agents.remove(role);
    if (agent != null) {
      agent.close();
    }
  }

  @Override
  public void close() {
    try (var closing = Executors.newVirtualThreadPerTaskExecutor()) {
      agents.values().forEach(agent -> closing.execute(agent::close));
    }
  }
}
