package dev.rallish.engine.runner;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.JsonFile;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records when each vendor's rate limit resets, for all sessions. The data is in a file, so it
 * survives a restart of the daemon.
 */
public final class Cooldowns {
  private static final Logger LOG = System.getLogger(Cooldowns.class.getName());

  private final AtomicBoolean warned = new AtomicBoolean();
  private final Path file;
  private final ConfigFile config;
  private final Clock clock;

  /**
   * A rate limit that was reached.
   *
   * @param vendor a runtime, with its command or address if many vendors share that runtime
   */
  record Cooldown(String vendor, @Nullable String model, Instant until, String detail) {}

  public Cooldowns(Path file, ConfigFile config, Clock clock) {
    this.clock = clock;
    this.config = config;
    this.file = file;
  }

  synchronized void begin(Role role, Engine engine, Instant until, String detail)
      throws IOException {
    var cooldown = new Cooldown(vendor(role, engine), model(engine), until, detail);
    PrivateFiles.write(
        file, Json.write(Stream.concat(current().stream(), Stream.of(cooldown)).toList()));
  }

  /** A limit applies to the whole runtime, except that a fallback to another model may be tried. */
  Optional<Cooldown> find(Role role, Engine engine) {
    boolean fallback = !engine.equals(role.engine());
    String model = model(engine);
    return current().stream()
        .filter(
            each ->
                each.vendor().equals(vendor(role, engine))
                    && (!fallback || model == null || model.equals(each.model())))
        .max(Comparator.comparing(Cooldown::until));
  }

  /** The first moment at which one of the role's engines is available again. */
  Optional<Instant> firstReset(Role role) {
    return Stream.concat(Stream.of(role.engine()), role.fallback().stream())
        .flatMap(engine -> find(role, engine).stream())
        .map(Cooldown::until)
        .min(Comparator.naturalOrder());
  }

  private List<Cooldown> current() {
    try {
      return JsonFile.find(file, Cooldown[].class).stream()
          .flatMap(Arrays::stream)
          .filter(each -> each.until().isAfter(clock.wall()))
          .toList();
    } catch (Refusal e) {
      // The vendor will report the limit again.
      if (!warned.getAndSet(true)) {
        LOG.log(Level.WARNING, "Known rate limits are ignored: {0}", e.getMessage());
      }
      return List.of();
    }
  }

  private String vendor(Role role, Engine engine) {
    Config.CustomRuntime customRuntime = config.lastValid().runtimes().get(engine.runtime());
    String runtime = customRuntime == null ? engine.runtime() : customRuntime.runtime();
    return switch (runtime) {
      case "acp", "command" ->
          runtime
              + " "
              + String.join(" ", customRuntime == null ? role.command() : customRuntime.command());
      case "a2a" -> "a2a " + role.url();
      default -> runtime;
    };
  }

  private @Nullable String model(Engine engine) {
    Config.CustomRuntime customRuntime = config.lastValid().runtimes().get(engine.runtime());
    return engine.model() == null && customRuntime != null ? customRuntime.model() : engine.model();
  }
}
