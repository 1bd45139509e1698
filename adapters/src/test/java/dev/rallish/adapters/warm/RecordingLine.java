package dev.rallish.adapters.warm;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.TurnResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Replaces the pipes to a CLI, and records what a dialogue does. */
public final class RecordingLine implements Dialogue.Line {
  private static final ObjectMapper JSON = new ObjectMapper();

  public final List<JsonNode> sent = new ArrayList<>();
  public final List<AgentEvent> events = new ArrayList<>();
  public TurnResult result;

  public static AgentSpec spec(String conversation) {
    return new AgentSpec(
        Path.of("/repo"),
        Map.of(),
        new Access(Access.Level.EDIT, false, List.of()),
        null,
        conversation,
        List.of(),
        List.of(),
        null,
        null);
  }

  /** Plays lines of JSON that are written with single quotes. */
  public static void play(Dialogue dialogue, String... lines) throws IOException {
    for (String line : lines) {
      dialogue.hear(JSON.readTree(line.replace('\'', '"')));
    }
  }

  public TokenUsage usage() {
    return events.stream()
        .filter(AgentEvent.Used.class::isInstance)
        .map(event -> ((AgentEvent.Used) event).usage())
        .toList()
        .getLast();
  }

  @Override
  public void send(Object message) {
    sent.add(JSON.valueToTree(message));
  }

  @Override
  public void emit(AgentEvent event) {
    events.add(event);
  }

  @Override
  public void finish(TurnResult outcome) {
    result = outcome;
  }
}
