package dev.rallish.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.ToolPolicy.Ruling;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.warm.Dialogue;
import dev.rallish.adapters.warm.Troubles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** What holds for all that an agent's CLI says. */
public final class AgentProperties {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ToolPolicy POLICY =
      new ToolPolicy(List.of("shell:git"), List.of("shell:git push"), List.of("web"));

  private AgentProperties() {}

  static void anErrorKeepsItsWords(Input input) {
    int status = input.oneOf(List.of(0, 0, 400, 429, 503));
    TurnResult.Failed failed = Troubles.of("cli", status, input.text(), "Sign in.", "c");

    assertThat(failed.detail())
        .endsWith(failed.failure() == Failure.SIGNED_OUT ? "Sign in." : input.text());
    if (status == 429 || failed.resetsAt() != null) {
      assertThat(failed.failure()).isEqualTo(Failure.RATE_LIMITED);
    }
  }

  static void nothingAroundACommandLiftsItsRule(Input input) {
    String text = input.text();
    String before = text + input.oneOf(List.of(" ; ", " && ", " | ", " \n", " $("));
    String push = "git" + input.oneOf(List.of(" ", "\t", " \\\n  ")) + "push";
    String after = input.oneOf(List.of(" ", ";", "&", "\n", ">", "<", ")")) + text;

    assertThat(ruling(Access.Level.FULL, before + push + after)).isEqualTo(Ruling.DENY);
    assertThat(ruling(Access.Level.READ, before + "rm x" + after)).isEqualTo(Ruling.DENY);
    if (ruling(Access.Level.READ, text) == Ruling.ALLOW) {
      assertThat(text).doesNotContain(">");
    }
  }

  private static Ruling ruling(Access.Level level, String command) {
    return new Access(level, false, List.of(), POLICY).rule(ToolPolicy.Kind.SHELL, command);
  }

  /**
   * Whatever it hears, a dialogue throws nothing, counts nothing below zero, and answers each
   * request, since one that is left open would hold the turn for ever.
   */
  public static void aDialogueStaysSound(
      Input input,
      BiFunction<Dialogue.Line, AgentSpec, Dialogue> make,
      Predicate<JsonNode> isRequest) {
    var line = new CheckedLine();
    var access = new Access(Access.Level.EDIT, false, List.of(), POLICY);
    String conversation = input.below(4) == 0 ? "earlier" : null;
    Dialogue dialogue =
        make.apply(
            line,
            new AgentSpec(
                Path.of("/repo"),
                Map.of(),
                access,
                null,
                conversation,
                List.of(),
                List.of(),
                null,
                null));
    dialogue.ask("prompt");
    for (JsonNode message : input.objects()) {
      line.sent.clear();
      dialogue.hear(message);
      if (isRequest.test(message)) {
        assertThat(line.sent).as("answers to %s", message).hasSize(1);
      }
    }
    line.sent.clear();
    assertThat(dialogue.interrupt()).isEqualTo(!line.sent.isEmpty());
  }

  public static void isPossible(TokenUsage usage) {
    assertThat(
            List.of(
                usage.input(), usage.output(), usage.cacheRead(), usage.cacheWrite(), usage.all()))
        .allMatch(count -> count >= 0);
    if (usage.costUsd() != null) {
      assertThat(usage.costUsd()).isFinite().isGreaterThanOrEqualTo(0.0);
    }
  }

  private static final class CheckedLine implements Dialogue.Line {
    private final List<JsonNode> sent = new ArrayList<>();

    @Override
    public void send(Object message) {
      sent.add(JSON.valueToTree(message));
    }

    @Override
    public void emit(AgentEvent event) {
      if (event instanceof AgentEvent.Used used) {
        isPossible(used.usage());
      } else if (event instanceof AgentEvent.Approval approval) {
        approval.answer().accept(false);
      }
    }

    @Override
    public void finish(TurnResult result) {
      switch (result) {
        case TurnResult.Finished finished -> assertThat(finished.contextTokens()).isNotNegative();
        case TurnResult.Failed failed -> {
          assertThat(failed.detail()).isNotBlank();
          if (failed.resetsAt() != null) {
            // The broker reckons with it in milliseconds.
            assertThat(failed.resetsAt().toEpochMilli()).isNotNegative();
          }
        }
      }
    }
  }
}
