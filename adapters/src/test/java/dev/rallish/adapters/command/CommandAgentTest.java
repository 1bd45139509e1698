package dev.rallish.adapters.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.process.Launcher;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class CommandAgentTest {
  @TempDir Path folder;
  @AutoClose private final Launcher launcher = new Launcher();
  private final List<AgentEvent> events = new CopyOnWriteArrayList<>();

  private Agent agent(String script) {
    return new CommandRuntime(launcher)
        .open(
            new AgentSpec(
                folder,
                Map.of("PATH", "/usr/bin:/bin"),
                new Access(Access.Level.EDIT, false, List.of()),
                null,
                null,
                List.of(),
                List.of("sh", "-c", script),
                null,
                null));
  }

  private TurnResult run(Agent agent, String prompt) {
    return agent.run(new Turn(1, prompt, Map.of("RALLISH_TURN", "1")), events::add);
  }

  private String message(String script, String prompt) {
    return ((TurnResult.Finished) run(agent(script), prompt)).message();
  }

  private TokenUsage usage() {
    return events.stream()
        .filter(AgentEvent.Used.class::isInstance)
        .map(event -> ((AgentEvent.Used) event).usage())
        .toList()
        .getLast();
  }

  private static String usageLine(String rest) {
    return "echo '{\"rallish\":\"usage\"," + rest + "}'; ";
  }

  @Test
  void usageLinesAddUpAndAreNotPartOfTheMessage() {
    String script =
        usageLine("\"input_tokens\":10,\"output_tokens\":2,\"cost_usd\":0.5")
            + "echo turn $RALLISH_TURN; "
            + usageLine("\"input_tokens\":-99,\"output_tokens\":3,\"cost_usd\":0.25");

    assertThat(message(script, "")).isEqualTo("turn 1\n");
    assertThat(usage()).isEqualTo(TokenUsage.of(10, 5, 0, 0).costing(0.75));
  }

  @Test
  void usageIsEstimatedWithoutUsageLines() {
    assertThat(message("printf 12345678", "x".repeat(400))).isEqualTo("12345678");
    assertThat(usage()).isEqualTo(new TokenUsage(100, 2, 0, 0, null, true));
  }

  @Test
  void fullPipesBlockNeitherSide() {
    String prompt = "--help \"한글\" $(date)\n".repeat(50_000);

    message("head -c 1000000 /dev/zero; head -c 1000000 /dev/zero >&2; cat > prompt", prompt);

    assertThat(folder.resolve("prompt")).hasBinaryContent(prompt.getBytes(UTF_8));
  }

  @Test
  void usageAfterAHugeLineOfInvalidTextIsCounted() {
    message(
        "head -c 20000000 /dev/zero | tr '\\0' '\\377'; echo; " + usageLine("\"input_tokens\":7"),
        "x".repeat(1 << 20));

    assertThat(usage()).isEqualTo(TokenUsage.of(7, 0, 0, 0));
  }

  @Test
  void aFailureCarriesTheEndOfStderr() {
    assertThat(run(agent("echo no such model >&2; exit 7"), ""))
        .isEqualTo(
            new TurnResult.Failed(
                TurnResult.Failure.CRASHED, "sh exited with code 7: no such model", null));
  }

  @Test
  void aChildThatHoldsThePipeOpenIsEndedWithTheTurn() {
    long child = Long.parseLong(message("sleep 600 & echo $!", "").strip());

    await()
        .until(() -> ProcessHandle.of(child).flatMap(handle -> handle.info().command()).isEmpty());
  }

  @Test
  void theOutputOfAStoppedAgentIsNotAnAnswer() {
    Agent agent = agent("trap 'echo done; exit 0' TERM; echo ready; sleep 600 & wait");
    CompletableFuture<TurnResult> turn = CompletableFuture.supplyAsync(() -> run(agent, ""));
    await().until(() -> !events.isEmpty());

    agent.close();

    assertThat(turn.join()).isInstanceOf(TurnResult.Failed.class);
  }

  @Test
  void tokensAfterTheLastPriceAreOfUnknownCost() {
    message(
        usageLine("\"input_tokens\":1,\"cost_usd\":0.001") + usageLine("\"input_tokens\":150000"),
        "");

    assertThat(usage()).isEqualTo(TokenUsage.of(150_001, 0, 0, 0));
  }
}
