package dev.rallish.api.a2a;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.InvalidPathException;

/**
 * Converts exceptions to the errors of the A2A specification, without stack traces or class names.
 */
final class A2aErrors {
  /**
   * Well below Jackson's limit for writing, because a caller's data may be sent back inside an
   * envelope.
   */
  private static final int MAX_DEPTH = 200;

  /** Reads decimals exactly, so that an id or a caller's data comes back as it was sent. */
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  private static final Logger LOG = System.getLogger(A2aErrors.class.getName());

  private A2aErrors() {}

  static JsonNode parse(byte[] body) {
    try {
      JsonNode value = MAPPER.readTree(body);
      if (!value.isMissingNode()) {
        return value;
      }
    } catch (IOException | NumberFormatException e) {
      // Reported below.
    }
    throw new Fault(Fault.Kind.PARSE_ERROR, "The body is not JSON, or is nested too deeply.");
  }

  static Fault of(Throwable failure) {
    return switch (failure) {
      case Fault fault -> fault;
      case Refusal refusal when refusal.kind() != Refusal.Kind.FAILED ->
          new Fault(
              kindOf(refusal.kind()),
              refusal.getMessage()
                  + ". "
                  + refusal.hint().replace("--worktree", "metadata.worktree"));
      case InvalidPathException _ -> Fault.invalid("A path in the request is not valid.");
      case InterruptedException _ -> {
        Thread.currentThread().interrupt();
        yield new Fault(
            Fault.Kind.UNAVAILABLE,
            "The agent is restarting. The task will continue after the restart. Send the same message again.");
      }
      default -> {
        LOG.log(Level.ERROR, "An A2A request failed", failure);
        yield new Fault(
            Fault.Kind.INTERNAL_ERROR,
            "The agent had an internal error. Its owner can find details in daemon.log.");
      }
    };
  }

  private static Fault.Kind kindOf(Refusal.Kind kind) {
    return switch (kind) {
      case INVALID, TOO_LARGE, FORBIDDEN, UNAUTHORIZED -> Fault.Kind.INVALID_PARAMS;
      case NOT_FOUND -> Fault.Kind.TASK_NOT_FOUND;
      case BUDGET_SPENT -> Fault.Kind.UNSUPPORTED_OPERATION;
      case NOT_NOW, BUSY, NO_ROOM -> Fault.Kind.UNAVAILABLE;
      case MISSING_TOOL, FAILED -> Fault.Kind.INTERNAL_ERROR;
    };
  }
}
