package dev.rallish.adapters.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.fuzz.AgentProperties;
import dev.rallish.fuzz.Input;
import java.util.ArrayList;
import java.util.List;

public final class CommandProperties {
  private CommandProperties() {}

  public static void usageOnlyGrowsAndProseIsKept(Input input) {
    var usages = new ArrayList<TokenUsage>();
    var shown = new StringBuilder();
    var output =
        new CommandOutput(
            null,
            event -> {
              if (event instanceof AgentEvent.Used used) {
                usages.add(used.usage());
              } else if (event instanceof AgentEvent.Text text) {
                shown.append(text.text());
              }
            });
    List<String> lines = List.of(input.text().split("(?<=\n)"));
    lines.forEach(output::line);
    String message = output.finish("prompt");

    assertThat(message).isEqualTo(shown.toString());
    lines.stream()
        .filter(line -> !line.contains("\"rallish\""))
        .forEach(line -> assertThat(message).contains(line));
    usages.forEach(AgentProperties::isPossible);
    assertThat(usages.stream().map(TokenUsage::all).toList()).isNotEmpty().isSorted();
  }
}
