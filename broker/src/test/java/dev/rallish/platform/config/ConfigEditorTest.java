package dev.rallish.platform.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigEditorTest {
  private static final String TYPED =
      """
      # 내 설정 😀
      wait_mode:   block   # or yield
      budget:   # what I can afford
          max_turns: 5  # few
          # about tokens

      allowed_hosts:  # proxies
        - a.test  # the first
        # between
        - "b#c.test"
      port:
      prices: {m: {input: 1, output: 2}}
      # the end""";

  @TempDir Path home;
  private Path file;
  private ConfigEditor editor;

  @BeforeEach
  void open() {
    file = home.resolve("config.yaml");
    editor = new ConfigEditor(file, new ConfigFile(file, List.of("claude", "codex")));
  }

  @Test
  void onlyTheValueChanges() throws IOException {
    Files.writeString(file, TYPED.replace("\n", "\r\n"));

    editor.set("wait_mode", "yield");
    editor.set("budget.max_tokens", "800k");

    assertThat(Files.readString(file).replace("\r\n", "|"))
        .isEqualTo(
            (TYPED.replace(":   block", ": yield").replace("few\n", "few\n    max_tokens: 800k\n")
                    + "\n")
                .replace('\n', '|'));
    assertThat(editor.get("budget.max_tokens").asLong()).isEqualTo(800_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        TYPED,
        "",
        "# only this",
        "---\n# marked\n",
        "{port: 5}  # flow",
        "  port: 5\n  budget: {}\n",
        "budget:\nallowed_hosts:\n- a\n"
      })
  void anySeriesOfChangesKeepsEveryCommentAndEveryOtherValue(String start) throws IOException {
    List<List<String>> changes =
        List.of(
            List.of("wait_mode", "yield", "\"yield\""),
            List.of("port", "8080", "8080"),
            List.of("budget.max_turns", "7", "7"),
            List.of("budget.max_cost_usd", "0.5", "0.5"),
            List.of("allowed_hosts", "x.test, y: #z", "[\"x.test\",\"y: #z\"]"),
            List.of("allowed_repos", "[~/a]", "[\"~/a\"]"),
            List.of(
                "prices.gpt-5.1",
                "{input: 2, output: 2}",
                "{\"input\":2,\"output\":2,\"cache_read\":2,\"cache_write\":2}"));
    List<String> comments =
        Pattern.compile("# .*").matcher(start).results().map(MatchResult::group).toList();
    for (int seed = 0; seed < 10; seed++) {
      var random = new Random(seed * 7_919L);
      Files.writeString(file, start);
      var expected = new HashMap<String, String>();
      changes.forEach(change -> expected.put(change.get(0), editor.get(change.get(0)).toString()));
      for (int step = 0; step < 12; step++) {
        List<String> change = changes.get(random.nextInt(changes.size()));
        String key = change.get(0);
        if (random.nextInt(3) == 0) {
          editor.unset(key);
          expected.put(
              key,
              new ConfigEditor(file, new ConfigFile(home.resolve("none"), List.of()))
                  .get(key)
                  .toString());
        } else {
          editor.set(key, change.get(1));
          expected.put(key, change.get(2));
        }
        String text = Files.readString(file);
        expected.forEach(
            (each, value) ->
                assertThat(editor.get(each)).as("%s in%n%s", each, text).hasToString(value));
        comments.forEach(comment -> assertThat(text).containsOnlyOnce(comment));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      wait_mod | block | Did you mean "wait_mode"?
      wait_mode | yeild | Did you mean "yield"?
      budget.max_turns | 0 | max_turns is "0"
      port | 1} | port is "1}"
      runtime | '' | unknown runtime ""
      prices.m | {input: 1} | "output" is missing
      prices.m | {input | not valid YAML
      """)
  void anInvalidValueIsRefusedAndNothingIsWritten(String key, String value, String words)
      throws IOException {
    Files.writeString(file, TYPED);

    assertThatThrownBy(() -> editor.set(key, value))
        .isInstanceOfSatisfying(
            Refusal.class,
            e ->
                assertThat(e.getMessage() + e.hint())
                    .contains(words)
                    .doesNotContain("config.yaml"));
    assertThat(file).hasContent(TYPED);
  }

  @Test
  void errorsCanBeFixedOneByOne() throws IOException {
    Files.writeString(file, "port: abc\nwait_mod: yield\nwait_mode: soon\n");

    editor.set("port", "5");
    editor.unset("wait_mod");
    assertThat(editor.error().orElseThrow()).hasMessageContaining("config.yaml:2");
    editor.set("wait_mode", "yield");

    assertThat(file).hasContent("port: 5\nwait_mode: yield\n");
    assertThatThrownBy(() -> editor.unset("wait_mod")).hasMessageContaining("unknown config key");
  }

  @Test
  void anAliasIsNotEditedThrough() throws IOException {
    Files.writeString(file, "budget: {max_turns: &n 5}\nport: *n\n");

    assertThatThrownBy(() -> editor.set("port", "6")).hasMessageContaining("cannot change safely");
  }

  @Test
  void aLinkedFileStaysALink() throws IOException {
    Path real = Files.writeString(home.resolve("dotfile"), "port: 5\n");
    Files.createSymbolicLink(file, real);

    editor.set("port", "6");

    assertThat(real).hasContent("port: 6\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a2a:\n  preset: |+\n    kept\n\nport: 5\n", "a2a:\n  ? max_queued\n  : 4\n"})
  void aLayoutThatAnEditWouldDamageIsNotChanged(String text) throws IOException {
    Files.writeString(file, text);

    assertThatThrownBy(() -> editor.set("a2a.max_queued", "6"))
        .hasMessageContaining("cannot change safely");
    assertThat(file).hasContent(text);
  }

  @Test
  void aFileThatIsNestedTooDeeplyIsRefusedWithItsLine() throws IOException {
    Files.writeString(file, "port: 5\nprices: " + "[".repeat(100_000));

    assertThatThrownBy(() -> editor.set("port", "6"))
        .hasMessageEndingWith("config.yaml:2: nested more than 32 levels deep");
  }
}
