package dev.rallish.adapters;

import java.nio.file.Path;
import java.util.List;

/**
 * What an agent may do.
 *
 * @param network whether its tools may reach the network
 * @param folders open to it beside the work folder, at the same level
 */
public record Access(Level level, boolean network, List<Path> folders) {

  /** From least to most. */
  public enum Level {
    READ,
    EDIT,
    FULL
  }
}
