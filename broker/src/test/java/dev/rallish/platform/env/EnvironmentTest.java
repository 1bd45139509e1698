package dev.rallish.platform.env;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.adapters.claude.ClaudeRuntime;
import dev.rallish.adapters.codex.CodexRuntime;
import dev.rallish.adapters.process.Launcher;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EnvironmentTest {
  private static final String KEY_IN_KNOWN_FORMAT = "sk-" + "a1".repeat(15);
  private static final String KEY_BLOCK =
      "-----BEGIN RSA " + "PRIVATE KEY-----\n" + "QUJD".repeat(16) + "\nREVG\n";
  private static final Environment USER_ENVIRONMENT =
      new Environment(
          Map.of(
              "PATH",
              "/bin",
              "https_proxy",
              "p",
              "ANTHROPIC_API_KEY",
              "anthropic-value",
              "OPENAI_API_KEY",
              "openai-value",
              "DB_PASSWORD",
              "correct horse battery",
              "CLAUDE_CODE_ENTRYPOINT",
              "cli",
              "AUTH_MODE",
              "task-force",
              "MAX_TOKENS",
              "10000000",
              "GIT_DIR",
              "/elsewhere"));

  @Test
  void anAgentGetsItsOwnVendorsKeyAndNoOther() {
    try (var launcher = new Launcher()) {
      assertThat(USER_ENVIRONMENT.forAgent(new ClaudeRuntime(launcher), List.of()))
          .containsOnlyKeys("PATH", "https_proxy", "ANTHROPIC_API_KEY");
      assertThat(USER_ENVIRONMENT.forAgent(new CodexRuntime(launcher), List.of("DB_PASSWORD")))
          .containsOnlyKeys("PATH", "https_proxy", "OPENAI_API_KEY", "DB_PASSWORD");
      assertThat(USER_ENVIRONMENT.basics()).containsOnlyKeys("PATH", "https_proxy");
    }
  }

  @Test
  void secretsAreMaskedHoweverTheTextIsSplit() {
    String text =
        "key=anthropic-value, say correct horse battery 😀 10000000 task-force\n"
            + KEY_IN_KNOWN_FORMAT
            + "\n"
            + KEY_BLOCK
            + "-----END\nopenai-value";
    String masked =
        "key=[redacted], say [redacted] 😀 10000000 task-force\n[redacted]\n[redacted]\n-----END\n[redacted]";
    assertThat(USER_ENVIRONMENT.redactor().redact(text)).isEqualTo(masked);

    for (int seed = 0; seed < 500; seed++) {
      var random = new Random(seed);
      Redactor.Chunks chunks = USER_ENVIRONMENT.redactor().chunks();
      var shown = new StringBuilder();
      for (int start = 0; start < text.length(); ) {
        int end = Math.min(text.length(), start + 1 + random.nextInt(30));
        shown.append(chunks.next(text.substring(start, end)));
        start = end;
      }
      assertThat(shown + chunks.flush()).as("seed %d", seed).isEqualTo(masked);
    }
  }
}
