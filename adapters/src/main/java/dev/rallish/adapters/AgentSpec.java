package dev.rallish.adapters;

import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings for one agent.
 *
 * @param environment the agent's whole environment; nothing is inherited
 * @param conversation the vendor's id of a conversation to resume
 * @param args added to the program's command line
 * @param command the program and its arguments, for a runtime that has none of its own
 * @param maxCostUsd what the agent may spend, for a runtime that can enforce this limit itself
 */
public record AgentSpec(
    Path folder,
    Map<String, String> environment,
    Access access,
    @Nullable String model,
    @Nullable String conversation,
    List<String> args,
    List<String> command,
    @Nullable BigDecimal maxCostUsd,
    @Nullable Remote remote) {
  /** Whether the agent may work on a file at this path. */
  public boolean opens(String path) {
    try {
      return access.level() == Access.Level.FULL
          || Stream.concat(Stream.of(folder), access.folders().stream())
              .anyMatch(folder.resolve(path).normalize()::startsWith);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /**
   * Where a remote agent is.
   *
   * @param credentialVariable the environment variable that contains the credential to send
   */
  public record Remote(String url, @Nullable String credentialVariable) {}
}
