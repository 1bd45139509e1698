package dev.rallish.platform.config;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.yaml.Yaml;
import dev.rallish.platform.yaml.YamlSection;
import dev.rallish.platform.yaml.YamlValue;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads config.yaml, and reads it again whenever it has changed. Thread-safe. */
public final class ConfigFile {

  private final Path file;
  private final List<String> clis;
  private volatile Parsed latest = new Parsed(null, "", Config.DEFAULT);

  private record Parsed(@Nullable FileStamp stamp, String text, Config config) {}

  /**
   * Creates a reader. The file does not have to exist.
   *
   * @param clis the runtimes that {@code runtime} may name
   */
  public ConfigFile(Path file, List<String> clis) {
    this.file = file;
    this.clis = clis;
  }

  /**
   * The settings as they are on disk now.
   *
   * @throws Refusal if the file is not valid
   */
  public Config current() {
    FileStamp stamp = FileStamp.of(file).orElse(null);
    Parsed parsed = latest;
    if (stamp == null || !stamp.equals(parsed.stamp())) {
      String text = Files.exists(file) ? TextFile.read(file, Yaml.MAX_FILE_BYTES) : "";
      parsed = new Parsed(stamp, text, parsed.text().equals(text) ? parsed.config() : parse(text));
      latest = parsed;
    }
    return parsed.config();
  }

  /** The last valid settings, for work that must continue while the user fixes the file. */
  public Config lastValid() {
    try {
      return current();
    } catch (Refusal e) {
      return latest.config();
    }
  }

  Config parse(String text) {
    return Yaml.parse(file.toString(), text).map(this::read).orElse(Config.DEFAULT);
  }

  private Config read(YamlValue document) {
    YamlSection config = document.section("The config", Setting.keysUnder(""));
    Config defaults = Config.DEFAULT;
    return new Config(
        config
            .get("tcp_auth")
            .map(value -> value.choice(Config.TcpAuth.class))
            .orElse(defaults.tcpAuth()),
        config.get("port").map(value -> (int) value.wholeNumber(1, 65_535)).orElse(null),
        config.get("unix_socket").map(YamlValue::flag).orElse(defaults.unixSocket()),
        config.texts("allowed_hosts").stream().map(host -> host.toLowerCase(Locale.ROOT)).toList(),
        config.texts("allowed_repos"),
        config.get("runtime").map(value -> value.oneOf(value.text(), clis)).orElse(null),
        config
            .get("wait_mode")
            .map(value -> value.choice(Config.WaitMode.class))
            .orElse(defaults.waitMode()),
        config.get("budget").map(BudgetKeys::read).orElse(Budget.NONE).over(defaults.budget()),
        config
            .get("context_limit_tokens")
            .map(value -> value.wholeNumber(1, Long.MAX_VALUE))
            .orElse(defaults.contextLimitTokens()),
        config.get("prices").map(ConfigFile::prices).orElse(Map.of()),
        config.get("a2a").map(ConfigFile::a2a).orElse(defaults.a2a()),
        config.get("caps").map(ConfigFile::caps).orElse(defaults.caps()),
        config.get("waits").map(ConfigFile::waits).orElse(defaults.waits()),
        config.get("limits").map(ConfigFile::limits).orElse(defaults.limits()),
        config
            .get("runtimes")
            .map(
                value ->
                    value.map(
                        "Give each a command, as in my-agent: {runtime: acp, command: [my-agent, --acp]}.",
                        this::named))
            .orElse(Map.of()),
        config.get("dispatch").map(ConfigFile::dispatch).orElse(defaults.dispatch()),
        config.get("notify").map(ConfigFile::notifications).orElse(defaults.notifications()));
  }

  private static Config.Dispatch dispatch(YamlValue value) {
    YamlSection dispatch = value.section("dispatch", Setting.keysUnder("dispatch."));
    return new Config.Dispatch(
        dispatch.get("pr").map(YamlValue::flag).orElse(false),
        dispatch.get("comment").map(YamlValue::flag).orElse(false));
  }

  private static Config.Notify notifications(YamlValue value) {
    YamlSection notify = value.section("notify", Setting.keysUnder("notify."));
    return new Config.Notify(
        notify
            .get("command")
            .map(YamlValue::text)
            .filter(command -> !command.isBlank())
            .orElse(null),
        notify
            .get("url")
            .map(
                url ->
                    url.matching(
                        "https?://[\\w\\[][^\\s\"<>{}|\\\\^`]*", "Give an http or https address."))
            .orElse(null),
        notify.get("turns").map(YamlValue::flag).orElse(false));
  }

  static Map<String, Config.Price> prices(YamlValue value) {
    return value.map(
        "Give each model its prices, as in my-model: {input: 3, output: 15}.", ConfigFile::price);
  }

  private static Config.Caps caps(YamlValue value) {
    YamlSection caps = value.section("caps", Setting.keysUnder("caps."));
    return new Config.Caps(
        caps.get("daily_usd").map(YamlValue::positive).orElse(null),
        caps.get("task_usd").map(YamlValue::positive).orElse(null),
        caps.get("project_monthly_usd").map(YamlValue::positive).orElse(null));
  }

  private static Config.Waits waits(YamlValue value) {
    YamlSection waits = value.section("waits", Setting.keysUnder("waits."));
    Config.Waits defaults = Config.DEFAULT.waits();
    return new Config.Waits(
        waits.get("rate_limit_minutes").map(YamlValue::decimal).orElse(defaults.rateLimitMinutes()),
        waits.get("approval_minutes").map(YamlValue::positive).orElse(defaults.approvalMinutes()),
        waits.get("silence_minutes").map(YamlValue::positive).orElse(defaults.silenceMinutes()),
        waits.get("idle_minutes").map(YamlValue::positive).orElse(defaults.idleMinutes()));
  }

  private static Config.Limits limits(YamlValue value) {
    YamlSection limits = value.section("limits", Setting.keysUnder("limits."));
    Config.Limits defaults = Config.DEFAULT.limits();
    return new Config.Limits(
        limits
            .get("running_sessions")
            .map(each -> (int) each.wholeNumber(1, 100_000))
            .orElse(defaults.runningSessions()),
        limits
            .get("streams")
            .map(each -> (int) each.wholeNumber(1, 100_000))
            .orElse(defaults.streams()));
  }

  private Config.CustomRuntime named(YamlValue value) {
    List<String> needingCommand = List.of("acp", "command");
    List<String> bases = Stream.concat(needingCommand.stream(), clis.stream()).toList();
    if (!value.key().matches("[a-z][a-z0-9_-]{0,39}")
        || bases.contains(value.key())
        || List.of("a2a", "fake", "live", "auto").contains(value.key())) {
      throw value.error(
          "a runtime cannot be named \"" + Clip.line(value.key(), 60) + "\"",
          "Use a lower-case name that no built-in runtime has.");
    }
    YamlSection named =
        value.section("A runtime", List.of("runtime", "command", "args", "env", "model"));
    YamlValue runtime = named.require("runtime");
    String base = runtime.oneOf(runtime.text(), bases);
    if (needingCommand.contains(base) == named.texts("command").isEmpty()) {
      throw value.error(
          "the key \"command\" is needed for acp and command, and only for those",
          "Write it as command: [my-agent, --acp], and use args for the other runtimes.");
    }
    return new Config.CustomRuntime(
        base,
        named.texts("command"),
        named.texts("args"),
        named.texts("env"),
        named.get("model").map(YamlValue::text).orElse(null));
  }

  private static Config.A2a a2a(YamlValue value) {
    YamlSection a2a = value.section("a2a", Setting.keysUnder("a2a."));
    Config.A2a defaults = Config.DEFAULT.a2a();
    return new Config.A2a(
        a2a.get("preset")
            .map(each -> each.matching("[^/\\\\]+", "Give a preset's name, and not its path."))
            .orElse(defaults.preset()),
        a2a.get("repo")
            .map(each -> each.matching("[/~].*", "Give the folder's absolute path."))
            .orElse(null),
        a2a.get("max_running")
            .map(each -> (int) each.wholeNumber(1, 1_000))
            .orElse(defaults.maxRunning()),
        a2a.get("max_queued")
            .map(each -> (int) each.wholeNumber(0, 100_000))
            .orElse(defaults.maxQueued()),
        a2a.get("push_hosts").stream()
            .flatMap(each -> each.oneOrMore().stream())
            .map(
                each ->
                    each.matching(
                            "([\\w.-]+|\\[[\\p{XDigit}:]+])(:\\d{1,5})?",
                            "Give a host, or a host and a port, as in hooks.example.com:8443.")
                        .toLowerCase(Locale.ROOT))
            .toList());
  }

  private static Config.Price price(YamlValue value) {
    YamlSection price =
        value.section(
            "A price, in dollars per million tokens,",
            List.of("input", "output", "cache_read", "cache_write"));
    BigDecimal input = price.require("input").decimal();
    return new Config.Price(
        input,
        price.require("output").decimal(),
        price.get("cache_read").map(YamlValue::decimal).orElse(input),
        price.get("cache_write").map(YamlValue::decimal).orElse(input));
  }
}
