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
 * @param value gives the setting's present value: a word, a number, a list, a map or null
 */
public record Setting(
    String key, Shape shape, String about, Function<Config, @Nullable Object> value) {
  public static final List<Setting> ALL =
      List.of(
          one("runtime", "what auto stands for; unset, the first CLI installed", Config::runtime),
          one(
              "wait_mode",
              "block or yield: whether an agent in a rally waits for the baton",
              config -> Json.word(config.waitMode())),
          one(
              "budget.max_turns",
              "for presets that leave it out",
              config -> config.budget().maxTurns()),
          one("budget.max_tokens", "likewise", config -> config.budget().maxTokens()),
          one("budget.max_cost_usd", "likewise", config -> config.budget().maxCostUsd()),
          one("budget.deadline_minutes", "likewise", config -> config.budget().deadlineMinutes()),
          one(
              "budget.turn_timeout_minutes",
              "likewise",
              config -> config.budget().turnTimeoutMinutes()),
          one(
              "context_limit_tokens",
              "past this, a role starts again from the scratchpad",
              Config::contextLimitTokens),
          new Setting(
              "prices", Shape.MAP, "dollars per million tokens; set prices.MODEL", Config::prices),
          one("caps.daily_usd", "for all sessions of a day", config -> config.caps().dailyUsd()),
          one("caps.task_usd", "for all sessions on one task", config -> config.caps().taskUsd()),
          one(
              "caps.project_monthly_usd",
              "for one repository in a month",
              config -> config.caps().projectMonthlyUsd()),
          one(
              "waits.rate_limit_minutes",
              "for a vendor's limit to reset",
              config -> config.waits().rateLimitMinutes()),
          one(
              "waits.approval_minutes",
              "for a person to approve a tool call",
              config -> config.waits().approvalMinutes()),
          one(
              "waits.silence_minutes",
              "for any sign of life from a CLI",
              config -> config.waits().silenceMinutes()),
          one(
              "waits.idle_minutes",
              "before a warm CLI that is not needed is ended",
              config -> config.waits().idleMinutes()),
          one(
              "limits.running_sessions",
              "at once, rallies included",
              config -> config.limits().runningSessions()),
          one("limits.streams", "open at once", config -> config.limits().streams()),
          new Setting("runtimes", Shape.MAP, "your own; set runtimes.NAME", Config::runtimes),
          one(
              "dispatch.pr",
              "true: a dispatched issue is pushed as a draft pull request",
              config -> config.dispatch().pr()),
          one(
              "dispatch.comment",
              "true: a dispatched review is posted",
              config -> config.dispatch().comment()),
          one(
              "notify.command",
              "run when a session ends or needs you",
              config -> config.notifications().command()),
          one("notify.url", "a webhook, told likewise", config -> config.notifications().url()),
          one(
              "notify.turns",
              "true: they hear of each turn too",
              config -> config.notifications().turns()),
          one(
              "tcp_auth",
              "owner, token or none: who gets in over TCP",
              config -> Json.word(config.tcpAuth())),
          one("port", "the TCP port; unset, the last one if it is free", Config::port),
          one("unix_socket", "false serves TCP alone", Config::unixSocket),
          new Setting(
              "allowed_hosts",
              Shape.LIST,
              "Host names to serve beside loopback",
              Config::allowedHosts),
          new Setting(
              "allowed_repos", Shape.LIST, "folders open to TCP callers", Config::allowedRepos),
          one("a2a.preset", "for an A2A task that names none", config -> config.a2a().preset()),
          one(
              "a2a.repo",
              "where A2A tasks work; unset, a private folder each",
              config -> config.a2a().repo()),
          one("a2a.max_running", "A2A tasks that run at once", config -> config.a2a().maxRunning()),
          one(
              "a2a.max_queued",
              "A2A tasks that wait behind those",
              config -> config.a2a().maxQueued()),
          new Setting(
              "a2a.push_hosts",
              Shape.LIST,
              "hosts that may get push notifications",
              config -> config.a2a().pushHosts()));

  /** What a setting holds. */
  public enum Shape {
    ONE,
    LIST,
    MAP
  }

  private static Setting one(String key, String about, Function<Config, @Nullable Object> value) {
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

  /** The setting with this key, or the map that holds it. */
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
   * The way to {@code typed} through the file. A map's own keys, such as model names, may hold
   * dots.
   */
  List<String> path(String typed) {
    var path = new ArrayList<>(List.of(key.split("\\.")));
    if (!typed.equals(key)) {
      path.add(typed.substring(key.length() + 1));
    }
    return path;
  }
}
