package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rallish.adapters.Access;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.a2a.A2aRuntime;
import dev.rallish.adapters.acp.AcpRuntime;
import dev.rallish.adapters.acp.Vendor;
import dev.rallish.adapters.claude.ClaudeRuntime;
import dev.rallish.adapters.codex.CodexRuntime;
import dev.rallish.adapters.command.CommandRuntime;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Json;
import dev.rallish.platform.env.Environment;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What every adapter must do, each with its real program against the mock model. Cursor cannot be
 * installed for a test. Kimi sits for {@code acp}, and a small relay for {@code command} and {@code
 * a2a}.
 */
@Tag("all")
@ParameterizedClass(name = "{0}")
@ValueSource(
    strings = {"claude", "codex", "gemini", "kimi", "opencode", "copilot", "acp", "command", "a2a"})
class ConformanceIT {
  private static final String RELAY = Machine.CHECKOUT + "/scripts/agents/relay-agent.mjs";

  private final String name;
  @AutoClose private final Machine machine = new Machine().withRepo();
  @AutoClose private final Launcher launcher = new Launcher();
  private final MockModel model = new MockModel(machine);
  private final List<AgentEvent> events = new CopyOnWriteArrayList<>();
  private Machine.Running peer;

  ConformanceIT(String name) {
    this.name = name;
  }

  /** These two are sent the whole prompt each turn, so they need no memory. */
  private boolean relayed() {
    return List.of("command", "a2a").contains(name);
  }

  private String program() {
    return relayed() ? "node" : name.equals("acp") ? "kimi" : name;
  }

  private Agent seat(String conversation) {
    AgentRuntime runtime =
        switch (name) {
          case "claude" -> new ClaudeRuntime(launcher);
          case "codex" -> new CodexRuntime(launcher);
          case "command" -> new CommandRuntime(launcher);
          case "a2a" -> new A2aRuntime();
          default ->
              new AcpRuntime(
                  launcher,
                  Vendor.CLIS.stream()
                      .filter(vendor -> vendor.name().equals(name))
                      .findFirst()
                      .orElse(Vendor.ANY));
        };
    List<String> named =
        relayed() || name.equals("acp")
            ? List.of(
                "MOCK_URL",
                "KIMI_MODEL_MAX_CONTEXT_SIZE",
                "KIMI_MODEL_BASE_URL",
                "KIMI_MODEL_API_KEY",
                "KIMI_MODEL_NAME")
            : List.of();
    return runtime.open(
        new AgentSpec(
            machine.repo(),
            new Environment(machine.env).forAgent(runtime, named),
            new Access(Access.Level.EDIT, false, List.of()),
            null,
            conversation,
            List.of(),
            List.of(program(), relayed() ? RELAY : "acp"),
            null,
            name.equals("a2a") ? startPeer() : null));
  }

  private AgentSpec.Remote startPeer() {
    String portFile = "port-" + UUID.randomUUID();
    peer =
        machine.start(
            List.of(
                "/bin/sh",
                "-c",
                "cd my-project; exec \"$@\"",
                "sh",
                MockModel.agents() + "/node",
                RELAY,
                "../" + portFile),
            "");
    return new AgentSpec.Remote(
        "http://127.0.0.1:" + Integer.parseInt(machine.awaitFile(portFile)), null);
  }

  private CompletableFuture<TurnResult> begin(Agent agent, String prompt) {
    return CompletableFuture.supplyAsync(
            () -> agent.run(new Turn(1, prompt, Map.of()), events::add), Thread::startVirtualThread)
        .orTimeout(Machine.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
  }

  private TurnResult ask(Agent agent, String prompt) {
    return begin(agent, prompt).join();
  }

  private TurnResult.Finished answer(Agent agent, String prompt) {
    TurnResult result = ask(agent, prompt);
    assertThat(result).isInstanceOf(TurnResult.Finished.class);
    return (TurnResult.Finished) result;
  }

  private CompletableFuture<TurnResult> untilTheModelIsAsked(Agent agent, String prompt) {
    var result = begin(agent, prompt);
    await()
        .atMost(Machine.TIMEOUT)
        .until(() -> result.isDone() || model.calls().toString().contains(prompt));
    assertThat(result).isNotDone();
    return result;
  }

  private static Map<String, Object> never(String when) {
    return Map.of("when", when, "text", "Late.", "delayMs", 600_000);
  }

  @Test
  @SuppressWarnings("try") // Closing it is how a turn is cancelled.
  void itAnswersCallsToolsRemembersTakesAnyTextAndStopsWhenTold() {
    String huge = "--help 'a' \"b\" $(date) \\ %s ".repeat(36_000) + "the end";
    model
        .reply(Map.of("text", "Plain."))
        .reply(Map.of("text", "First I write.", "shell", "echo 한글 > made"))
        .reply(Map.of("text", "다 됐어요 ✓ 🎾"))
        .reply(Map.of("text", "Read it all."))
        .reply(never("Take your time"))
        .start();
    model.countStarts(program());
    // Each CLI is told of a model whose context holds a megabyte.
    machine.env.putAll(
        Map.of(
            "KIMI_MODEL_MAX_CONTEXT_SIZE",
            "2000000",
            "COPILOT_PROVIDER_MAX_PROMPT_TOKENS",
            "2000000",
            "CLAUDE_CODE_MAX_CONTEXT_TOKENS",
            "2000000",
            "ANTHROPIC_MODEL",
            "mock-model"));

    try (Agent agent = seat(null)) {
      assertThat(answer(agent, "The word is quince.").message().strip()).isEqualTo("Plain.");
      assertThat(events)
          .anyMatch(event -> event instanceof AgentEvent.Used used && used.usage().all() > 0);

      assertThat(answer(agent, "파일을 만드세요 🎾").message().strip()).isEqualTo("다 됐어요 ✓ 🎾");
      assertThat(machine.read("my-project/made")).isEqualTo("한글\n");
      assertThat(model.calls().get(1).toString()).contains("파일을 만드세요 🎾");
      if (!relayed()) {
        assertThat(events)
            .anyMatch(
                event -> event instanceof AgentEvent.Tool tool && tool.call().contains("> made"));
        assertThat(model.calls().get(1).toString()).contains("The word is quince.");
      }

      assertThat(answer(agent, huge).message().strip()).isEqualTo("Read it all.");
      assertThat(
              model.calls().get(3).toString().contains(Json.write(huge).replaceAll("^\"|\"$", "")))
          .as("the prompt arrives whole")
          .isTrue();

      CompletableFuture<TurnResult> slow = untilTheModelIsAsked(agent, "Take your time");
      agent.close();
      assertThat(slow.join()).isInstanceOf(TurnResult.Failed.class);
      assertThat(machine.agentProcesses()).isEmpty();
    }
    if (!relayed()) {
      assertThat(machine.read("starts").lines()).as("one warm process").hasSize(1);
    }
  }

  @Test
  @Tag("all")
  void itIgnoresNoiseAndUnknownEventsReportsACrashAndContinuesAfterIt() {
    model
        .reply(Map.of("text", "Noted."))
        .reply(never("Take your time"))
        .reply(Map.of("text", "Back."))
        .start();
    model.wrap(
        program(),
        """
        "$real" "$@" | while IFS= read -r line; do
          printf 'Warning: noise \\377\\n{"half\\n{"type":"future","method":"future/event","params":7}\\n[1]\\n%s\\n' "$line"
        done""");

    TurnResult crashed;
    try (Agent agent = seat(null)) {
      assertThat(answer(agent, "The word is quince.").message().strip()).endsWith("Noted.");
      CompletableFuture<TurnResult> slow = untilTheModelIsAsked(agent, "Take your time");
      if (peer != null) {
        peer.process().destroyForcibly();
      }
      machine.agentProcesses().stream()
          .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
          .sorted()
          .forEach(ProcessHandle::destroyForcibly);
      crashed = slow.join();
    }
    assertThat(((TurnResult.Failed) crashed).failure()).isEqualTo(TurnResult.Failure.CRASHED);

    try (Agent agent = seat(crashed.conversation())) {
      assertThat(answer(agent, "Go on.").message().strip()).endsWith("Back.");
      assertThat(relayed() || model.calls().getLast().toString().contains("The word is quince."))
          .as("it remembers")
          .isTrue();
    }
  }

  @Test
  @Tag("all")
  void aRefusedKeyIsSignedOut() {
    model.reply(Map.of("error", 401, "repeat", true)).start();

    try (Agent agent = seat(null)) {
      assertThat(ask(agent, "Hello."))
          .isInstanceOfSatisfying(
              TurnResult.Failed.class,
              failed ->
                  assertThat(failed.failure())
                      .as(failed.detail())
                      .isEqualTo(TurnResult.Failure.SIGNED_OUT));
    }
  }

  @Test
  @Tag("all")
  void tooManyRequestsIsARateLimit() {
    model.reply(Map.of("error", 429, "retryAfter", 1, "repeat", true)).start();
    // Kimi does not say why its model gave no answer. The broker treats the two alike.
    var expected =
        program().equals("kimi") ? TurnResult.Failure.OVERLOADED : TurnResult.Failure.RATE_LIMITED;

    try (Agent agent = seat(null)) {
      assertThat(ask(agent, "Hello."))
          .isInstanceOfSatisfying(
              TurnResult.Failed.class,
              failed -> assertThat(failed.failure()).as(failed.detail()).isEqualTo(expected));
    }
  }
}
