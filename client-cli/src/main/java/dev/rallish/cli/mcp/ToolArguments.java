package dev.rallish.cli.mcp;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.util.Map;

/** A tool call's arguments. */
final class ToolArguments {
  private ToolArguments() {}

  /** Converts the arguments to the type, and ignores those that it has no field for. */
  static <T> T read(Map<String, Object> arguments, Class<T> type) {
    try {
      return Json.MAPPER.convertValue(arguments, type);
    } catch (IllegalArgumentException e) {
      throw e.getCause() != null && e.getCause().getCause() instanceof Refusal refusal
          ? refusal
          : Refusal.invalid("an argument is out of range", "See the tool's input schema.");
    }
  }
}
