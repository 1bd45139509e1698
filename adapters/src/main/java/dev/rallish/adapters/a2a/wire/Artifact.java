package dev.rallish.adapters.a2a.wire;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A result of a task. */
public record Artifact(String id, @Nullable String name, List<Part> parts, JsonNode metadata) {}
