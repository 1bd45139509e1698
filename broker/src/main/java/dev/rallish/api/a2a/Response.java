package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;

/** What a binding answers. */
public sealed interface Response {
  /** One JSON value. A missing node stands for no body. */
  record Plain(int status, JsonNode body) implements Response {}

  record Streamed(Feed feed) implements Response {}

  /** A stream of one error. 0.3's clients lose the code of a plain one. */
  record StreamedError(JsonNode event) implements Response {}
}
