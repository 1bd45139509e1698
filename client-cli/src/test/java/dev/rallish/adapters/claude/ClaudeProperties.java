package dev.rallish.adapters.claude;

import dev.rallish.fuzz.AgentProperties;
import dev.rallish.fuzz.Input;

public final class ClaudeProperties {
  private ClaudeProperties() {}

  public static void staysSound(Input input) {
    AgentProperties.aDialogueStaysSound(
        input,
        ClaudeDialogue::new,
        message -> message.path("type").asText().equals("control_request"));
  }
}
