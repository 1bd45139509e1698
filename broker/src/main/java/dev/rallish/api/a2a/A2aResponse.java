package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;

/** The response of a binding. */
public sealed interface A2aResponse {
  /** One JSON value. A missing node means that there is no body. */
  record Plain(int status, JsonNode body) implements A2aResponse {}

  record Streamed(TaskUpdateStream updateStream) implements A2aResponse {}

  /**
   * A stream that contains one error. 0.3 clients lose the error code if the response is not a
   * stream.
   */
  record StreamedError(JsonNode event) implements A2aResponse {}
}
