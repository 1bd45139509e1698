package dev.rallish.platform.git;

import com.fasterxml.jackson.annotation.JsonCreator;
import java.util.Map;

/** A JSON object whose values are strings, such as fingerprints by path. */
record StringMap(Map<String, String> entries) {
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  StringMap {}
}
