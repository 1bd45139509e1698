package dev.rallish.adapters;

import java.nio.file.Path;
import java.util.List;

/**
 * What an agent may do.
 *
 * @param network whether its tools may reach the network
 * @param folders open to it beside the work folder, at the same level
 */
public record Access(Level level, boolean network, List<Path> folders, ToolPolicy tools) {
  /** From least to most. */
  public enum Level {
    READ,
    EDIT,
    FULL
  }

  public Access(Level level, boolean network, List<Path> folders) {
    this(level, network, folders, ToolPolicy.NONE);
  }

  /** For a call about which a CLI asks. The command is empty unless it is for a shell. */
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
