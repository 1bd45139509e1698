package dev.rallish.adapters.acp;

import dev.rallish.fuzz.AgentProperties;
import dev.rallish.fuzz.Input;

public final class AcpProperties {
  private AcpProperties() {}

  public static void staysSound(Input input) {
    AgentProperties.aDialogueStaysSound(
        input,
        (line, spec) -> new AcpDialogue(line, spec, input.oneOf(Vendor.CLIS)),
        message -> !message.path("method").asText().isEmpty() && message.has("id"));
  }
}
