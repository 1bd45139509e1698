package dev.rallish.platform.config;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The settings from config.yaml.
 *
 * @param port a fixed TCP port, or null for any
 * @param runtime the runtime that {@code auto} means, or null for the first installed CLI
 * @param budget the defaults for the budget keys that a preset does not set
 * @param contextLimitTokens above this size, a role starts again from the scratchpad
 * @param prices the prices by model, for usage that is reported without a cost
 */
public record Config(
    TcpAuth tcpAuth,
    @Nullable Integer port,
    boolean unixSocket,
    List<String> allowedHosts,
    List<String> allowedRepos,
    @Nullable String runtime,
    WaitMode waitMode,
    Budget budget,
    long contextLimitTokens,
    Map<String, Price> prices,
    A2a a2a,
    Caps caps,
    Waits waits,
    Limits limits,
    Map<String, CustomRuntime> runtimes,
    Dispatch dispatch,
    Notify notifications) {

  public static final Config DEFAULT =
      new Config(
          TcpAuth.OWNER,
          null,
          true,
          List.of(),
          List.of(),
          null,
          WaitMode.BLOCK,
          new Budget(20L, 400_000L, null, BigDecimal.valueOf(60), null),
          150_000,
          Map.of(),
          new A2a("assistant", null, 4, 100, List.of()),
          new Caps(null, null, null),
          new Waits(
              BigDecimal.valueOf(360),
              BigDecimal.valueOf(15),
              BigDecimal.valueOf(20),
              BigDecimal.TEN),
          new Limits(2_048, 4_096),
          Map.of(),
          new Dispatch(false, false),
          new Notify(null, null, false));

  /** What a dispatch publishes without being asked: an issue's pull request, and a review. */
  public record Dispatch(boolean pr, boolean comment) {}

  /**
   * Where notifications go when a session ends or needs a person.
   *
   * @param turns whether each turn is also reported
   */
  public record Notify(@Nullable String command, @Nullable String url, boolean turns) {
    public boolean any() {
      return command != null || url != null;
    }
  }

  /** Spending limits in dollars, across all sessions. */
  public record Caps(
      @Nullable BigDecimal dailyUsd,
      @Nullable BigDecimal taskUsd,
      @Nullable BigDecimal projectMonthlyUsd) {
    public boolean any() {
      return dailyUsd != null || taskUsd != null || projectMonthlyUsd != null;
    }
  }

  /**
   * How long the broker waits: for a vendor's rate limit to reset, for a person's approval, for a
   * silent agent, and before it stops an idle agent.
   */
  public record Waits(
      BigDecimal rateLimitMinutes,
      BigDecimal approvalMinutes,
      BigDecimal silenceMinutes,
      BigDecimal idleMinutes) {}

  /** How many sessions and streams the daemon accepts at the same time. */
  public record Limits(int runningSessions, int streams) {}

  /** A runtime that the user defines, based on a built-in runtime. */
  public record CustomRuntime(
      String runtime,
      List<String> command,
      List<String> args,
      List<String> env,
      @Nullable String model) {}

  /** The user's price for a model, or else the price in the built-in table. */
  public Optional<Price> price(String model) {
    return Optional.ofNullable(prices.get(model)).or(() -> Prices.of(model));
  }

  /** What an agent in a rally does once it has passed the baton. */
  public enum WaitMode {
    /** It waits for the baton. */
    BLOCK,
    /** It returns to its user, and checks on the next message. */
    YIELD
  }

  /**
   * How A2A tasks are run.
   *
   * @param repo the folder in which tasks run, or null to give each task a private folder
   * @param pushHosts the hosts that may get push notifications, each with an optional port
   */
  public record A2a(
      String preset,
      @Nullable String repo,
      int maxRunning,
      int maxQueued,
      List<String> pushHosts) {}

  /** Who may connect over TCP. */
  public enum TcpAuth {
    OWNER,
    TOKEN,
    NONE
  }

  /** Dollars per million tokens. */
  public record Price(
      BigDecimal input, BigDecimal output, BigDecimal cacheRead, BigDecimal cacheWrite) {

    public BigDecimal of(Usage usage) {
      return input
          .multiply(BigDecimal.valueOf(usage.inputTokens()))
          .add(output.multiply(BigDecimal.valueOf(usage.outputTokens())))
          .add(cacheRead.multiply(BigDecimal.valueOf(usage.cacheReadTokens())))
          .add(cacheWrite.multiply(BigDecimal.valueOf(usage.cacheWriteTokens())))
          .movePointLeft(6);
    }
  }
}
