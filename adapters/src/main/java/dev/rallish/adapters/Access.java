package dev.rallish.adapters;

import java.nio.file.Path;
import java.util.List;

/**
 * What an agent may do.
 *
 * @param network whether its tools may reach the network
 * @param folders the folders that it may use in addition to the work folder, at the same level
 */
public record Access(Level level, boolean network, List<Path> folders, ToolPolicy tools) {
  /** Ordered from least to most access. */
  public enum Level {
    READ,
    EDIT,
    FULL
  }

  public Access(Level level, boolean network, List<Path> folders) {
    this(level, network, folders, ToolPolicy.NONE);
  }

  /**
   * Decides on a tool call that a CLI asks permission for. The command is empty except for shell
   * calls.
   */
  public ToolPolicy.Ruling rule(ToolPolicy.Kind kind, String command) {
    boolean byLevel =
        switch (kind) {
          case READ -> true;
          case EDIT, SHELL -> level != Level.READ;
          case WEB -> network || level == Level.FULL;
          case OTHER -> level == Level.FULL;
        };
    return tools
        .on(kind, command)
        .orElse(byLevel ? ToolPolicy.Ruling.ALLOW : ToolPolicy.Ruling.DENY);
  }
}
