package dev.rallish.platform.config;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A key of the config, as people read and type it.
 *
 * @param value returns the setting's current value: a word, a number, a list, a map or null
 */
public record Setting(
    String key, Shape shape, String about, Function<Config, @Nullable Object> value) {
  public static final List<Setting> ALL =
      List.of(
          single(
              "runtime",
              "the CLI that auto means; default: the first one installed",
              Config::runtime),
          single(
              "wait_mode",
              "block or yield: whether an agent in a rally waits for the baton",
              config -> Json.word(config.waitMode())),
          single(
              "budget.max_turns",
              "for presets that do not set it",
              config -> config.budget().maxTurns()),
          single(
              "budget.max_tokens",
              "for presets that do not set it",
              config -> config.budget().maxTokens()),
          single(
              "budget.max_cost_usd",
              "for presets that do not set it",
              config -> config.budget().maxCostUsd()),
          single(
              "budget.deadline_minutes",
              "for presets that do not set it",
              config -> config.budget().deadlineMinutes()),
          single(
              "budget.turn_timeout_minutes",
              "for presets that do not set it",
              config -> config.budget().turnTimeoutMinutes()),
          single(
              "context_limit_tokens",
              "above this, a role starts again from the scratchpad",
              Config::contextLimitTokens),
          new Setting(
              "prices", Shape.MAP, "dollars per million tokens; set prices.MODEL", Config::prices),
          single(
              "caps.daily_usd",
              "limit for all sessions in one day",
              config -> config.caps().dailyUsd()),
          single(
              "caps.task_usd",
              "limit for all sessions on one task",
              config -> config.caps().taskUsd()),
          single(
              "caps.project_monthly_usd",
              "limit for one repository in one month",
              config -> config.caps().projectMonthlyUsd()),
          single(
              "waits.rate_limit_minutes",
              "wait for a vendor's rate limit to reset",
              config -> config.waits().rateLimitMinutes()),
          single(
              "waits.approval_minutes",
              "wait for a person to approve a tool call",
              config -> config.waits().approvalMinutes()),
          single(
              "waits.silence_minutes",
              "wait for any output from a CLI",
              config -> config.waits().silenceMinutes()),
          single(
              "waits.idle_minutes",
              "wait before an idle CLI is stopped",
              config -> config.waits().idleMinutes()),
          single(
              "limits.running_sessions",
              "sessions that run at once, including rallies",
              config -> config.limits().runningSessions()),
          single(
              "limits.streams",
              "streams that are open at once",
              config -> config.limits().streams()),
          new Setting(
              "runtimes", Shape.MAP, "your own runtimes; set runtimes.NAME", Config::runtimes),
          single(
              "dispatch.pr",
              "true: a dispatched issue is pushed as a draft pull request",
              config -> config.dispatch().pr()),
          single(
              "dispatch.comment",
              "true: a dispatched review is posted",
              config -> config.dispatch().comment()),
          single(
              "notify.command",
              "runs when a session ends or needs you",
              config -> config.notifications().command()),
          single(
              "notify.url",
              "webhook to call when a session ends or needs you",
              config -> config.notifications().url()),
          single(
              "notify.turns",
              "true: also notify after each turn",
              config -> config.notifications().turns()),
          single(
              "tcp_auth",
              "owner, token or none: who may connect over TCP",
              config -> Json.word(config.tcpAuth())),
          single("port", "the TCP port; default: the last one, if it is free", Config::port),
          single("unix_socket", "false: serve only TCP", Config::unixSocket),
          new Setting(
              "allowed_hosts",
              Shape.LIST,
              "Host header names to accept besides loopback",
              Config::allowedHosts),
          new Setting(
              "allowed_repos",
              Shape.LIST,
              "folders that TCP callers may use",
              Config::allowedRepos),
          single(
              "a2a.preset", "for A2A tasks that name no preset", config -> config.a2a().preset()),
          single(
              "a2a.repo",
              "where A2A tasks run; default: a private folder each",
              config -> config.a2a().repo()),
          single(
              "a2a.max_running", "A2A tasks that run at once", config -> config.a2a().maxRunning()),
          single(
              "a2a.max_queued",
              "A2A tasks that may wait in the queue",
              config -> config.a2a().maxQueued()),
          new Setting(
              "a2a.push_hosts",
              Shape.LIST,
              "hosts that may get push notifications",
              config -> config.a2a().pushHosts()));

  /** The type of a setting's value. */
  public enum Shape {
    ONE,
    LIST,
    MAP
  }

  private static Setting single(
      String key, String about, Function<Config, @Nullable Object> value) {
    return new Setting(key, Shape.ONE, about, value);
  }

  /** The keys directly under {@code prefix}, which is empty or ends in a dot. */
  static List<String> keysUnder(String prefix) {
    return ALL.stream()
        .map(Setting::key)
        .filter(key -> key.startsWith(prefix))
        .map(key -> key.substring(prefix.length()).split("\\.", 2)[0])
        .distinct()
        .toList();
  }

  /** The setting with this key, or the map setting that contains the key. */
  public static Optional<Setting> find(String key) {
    return ALL.stream()
        .filter(
            setting ->
                setting.key.equals(key)
                    || (setting.shape == Shape.MAP && key.startsWith(setting.key + ".")))
        .findFirst();
  }

  public static Setting of(String key) {
    return find(key)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "unknown config key \"" + Clip.line(key, 60) + "\"",
                    Words.didYouMean(key, ALL.stream().map(Setting::key).toList())
                        + "See them all with: rallish config list"));
  }

  /**
   * The path of YAML keys that leads to {@code typed}. A key inside a map, such as a model name,
   * may contain dots.
   */
  List<String> path(String typed) {
    var path = new ArrayList<>(List.of(key.split("\\.")));
    if (!typed.equals(key)) {
      path.add(typed.substring(key.length() + 1));
    }
    return path;
  }
}
