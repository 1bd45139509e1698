package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.contract.Usage;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.text.Clip;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Records an agent's usage as it arrives. If the agent reports no cost, the prices in the config
 * are used.
 */
final class UsageMeter {
  /**
   * After this many reports in one attempt, a report is logged only if usage grew by 1%. This keeps
   * the log small.
   */
  private static final int REPORTS_ALWAYS_LOGGED = 500;

  private final StepContext context;
  private final Engine engine;
  private final Config config;
  private int reports;

  UsageMeter(StepContext context, Engine engine) {
    this.context = context;
    this.engine = engine;
    this.config = context.tools().config().lastValid();
  }

  void record(AgentEvent.Used used) {
    TokenUsage tokens = used.usage();
    String model =
        Clip.line(
            requireNonNullElse(used.model(), requireNonNullElse(engine.model(), engine.runtime())),
            100);
    var usage =
        new Usage(
            tokens.input(),
            tokens.output(),
            tokens.cacheRead(),
            tokens.cacheWrite(),
            0,
            null,
            tokens.estimated());
    Config.Price price =
        config
            .price(model)
            .or(() -> Optional.ofNullable(engine.model()).flatMap(config::price))
            .orElse(null);
    usage =
        usage.costing(
            tokens.costUsd() != null
                ? BigDecimal.valueOf(tokens.costUsd())
                : price == null ? null : price.of(usage));
    context.supervisor().expectMore(!used.mayBeLast());
    Usage recorded = context.log().session().spend().open();
    if (!usage.equals(recorded)) {
      context
          .supervisor()
          .recordUsage(
              new Command.ReportUsage(usage, context.redactor().redact(model)),
              ++reports <= REPORTS_ALWAYS_LOGGED || grew(recorded, usage));
    }
  }

  private static boolean grew(Usage before, Usage now) {
    ToDoubleFunction<Usage> cost =
        usage -> requireNonNullElse(usage.costUsd(), BigDecimal.ZERO).doubleValue();
    return Stream.<ToDoubleFunction<Usage>>of(Usage::totalTokens, Usage::cacheReadTokens, cost)
        .anyMatch(figure -> figure.applyAsDouble(now) > 1.01 * figure.applyAsDouble(before));
  }
}
