package dev.rallish.runner;

import dev.rallish.contract.Json;
import dev.rallish.home.PrivateFiles;
import dev.rallish.session.Engine;
import dev.rallish.session.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** When each vendor's limit resets, for all sessions. It is a file, so it outlives the daemon. */
public final class Cooldowns {
  private final Path file;

  /**
   * A limit.
   *
   * @param vendor a runtime, with its command or address if it is one that many vendors share
   */
  record Cooldown(String vendor, @Nullable String model, Instant until, String detail) {}

  public Cooldowns(Path file) {
    this.file = file;
  }

  synchronized void begin(Role role, Engine engine, Instant until, String detail)
      throws IOException {
    var cooldown = new Cooldown(vendor(role, engine), engine.model(), until, detail);
    PrivateFiles.write(
        file, Json.write(Stream.concat(current().stream(), Stream.of(cooldown)).toList()));
  }

  /** A limit holds for the whole runtime, except that a fallback to another model may be tried. */
  Optional<Cooldown> on(Role role, Engine engine) {
    boolean fallback = !engine.equals(role.engine());
    return current().stream()
        .filter(
            each ->
                each.vendor().equals(vendor(role, engine))
                    && (!fallback || engine.model() == null || engine.model().equals(each.model())))
        .max(Comparator.comparing(Cooldown::until));
  }

  /** The first moment at which one of the role's engines is free again. */
  Optional<Instant> firstReset(Role role) {
    return Stream.concat(Stream.of(role.engine()), role.fallback().stream())
        .flatMap(engine -> on(role, engine).stream())
        .map(Cooldown::until)
        .min(Comparator.naturalOrder());
  }

  private List<Cooldown> current() {
    try {
      return Files.notExists(file)
          ? List.of()
          : Arrays.stream(Json.MAPPER.readValue(file.toFile(), Cooldown[].class))
              .filter(each -> each.until().isAfter(Instant.now()))
              .toList();
    } catch (IOException e) {
      // The vendor will say it again.
      return List.of();
    }
  }

  private static String vendor(Role role, Engine engine) {
    return switch (engine.runtime()) {
      case "acp", "command" -> engine.runtime() + " " + String.join(" ", role.command());
      case "a2a" -> "a2a " + role.url();
      default -> engine.runtime();
    };
  }
}
