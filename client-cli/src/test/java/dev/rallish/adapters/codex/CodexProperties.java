package dev.rallish.adapters.codex;

import dev.rallish.fuzz.AgentProperties;
import dev.rallish.fuzz.Input;

public final class CodexProperties {
  private CodexProperties() {}

  public static void staysSound(Input input) {
    AgentProperties.aDialogueStaysSound(
        input, CodexDialogue::new, message -> message.has("method") && message.has("id"));
  }
}
