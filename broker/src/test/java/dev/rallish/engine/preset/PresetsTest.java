package dev.rallish.engine.preset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TrustedFile;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.ExitCondition;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Routing;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.TrustStore;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PresetsTest {
  private static final String RUNS = "roles: [{id: a, runtime: command, command: [./x]}]\n";

  @TempDir Path home;
  @TempDir Path repo;

  private Presets presets() {
    return new Presets(new Home(home), new PresetReader(() -> List.of("command", "fake")));
  }

  private static Path save(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private static String described(String description) {
    return "description: " + description + "\nroles: [{id: a, runtime: fake}]\n";
  }

  @Test
  void theBuiltInsLoad() {
    assertThat(Presets.BUILT_IN)
        .allSatisfy(name -> assertThat(presets().find(name, null, null).name()).isEqualTo(name));
  }

  @Test
  void aPathComesBeforeTheRepositoryAndThatBeforeTheHome() throws IOException {
    save(home.resolve("presets/fake-demo.yml"), described("home"));
    assertThat(presets().find("fake-demo", repo, repo).description()).isEqualTo("home");

    save(repo.resolve(".rallish/presets/fake-demo.yaml"), described("repo"));
    assertThat(presets().find("fake-demo", repo, repo).description()).isEqualTo("repo");

    save(repo.resolve("fake-demo.yaml"), described("path"));
    assertThat(presets().find("fake-demo.yaml", repo, repo).description()).isEqualTo("path");
    assertThat(presets().find("fake-demo.yaml", repo, null).description()).isEqualTo("repo");
  }

  @Test
  void anUnknownNameGetsTheNearest() throws IOException {
    save(home.resolve("presets/nightly.yaml"), described("x"));

    assertThat(
            catchThrowableOfType(Refusal.class, () -> presets().find("nighly", repo, repo)).hint())
        .startsWith("Did you mean \"nightly\"?");
    assertThatThrownBy(() -> presets().find("./gone.yaml", repo, repo))
        .hasMessageContaining("gone.yaml does not exist");
  }

  @Test
  void aRemoteCallerCannotNameAPath() throws IOException {
    Path file = save(repo.resolve("mine.yaml"), described("x"));

    assertThatThrownBy(() -> presets().find(file.toString(), null, null))
        .hasMessageContaining("is a path");
  }

  @Test
  void aRepositorysCommandsNeedTrustAndAnEditWithdrawsIt() throws IOException {
    Path file = save(repo.resolve(".rallish/presets/own.yaml"), RUNS);
    save(repo.resolve(".rallish/presets/harmless.yaml"), described("x"));

    assertThat(presets().trust(repo, true))
        .containsExactly(new TrustedFile(file.toString(), List.of("a runs: ./x")));
    assertThatThrownBy(() -> presets().find("own", repo, repo)).hasMessageContaining("not trusted");

    presets().trust(repo, false);
    assertThat(presets().find("own", repo, repo).roles()).hasSize(1);

    save(file, RUNS.replace("./x", "./y"));
    assertThatThrownBy(() -> presets().find("own", repo, repo)).hasMessageContaining("a runs: ./y");
  }

  @Test
  void aClonedFileWithABuiltInsNameNeedsTrust() throws IOException {
    save(repo.resolve("pair-review"), RUNS);

    assertThatThrownBy(() -> presets().find("pair-review", repo, repo))
        .hasMessageContaining("not trusted");
    assertThat(presets().find("./pair-review", repo, repo).grants()).isNotEmpty();
  }

  @Test
  void byteOrderMarksUtf16AndCrlfReadAsTheCleanFileDoes() throws IOException {
    String clean = described("한글 é");
    Preset expected = presets().find(save(repo.resolve("p.yaml"), clean).toString(), null, repo);

    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      for (String text : List.of(clean, "\uFEFF" + clean.replace("\n", "\r\n"))) {
        assertThat(
                presets()
                    .find(
                        Files.writeString(repo.resolve("p.yaml"), text, charset).toString(),
                        null,
                        repo))
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void aLegacyCodePageIsRefusedWithItsLine() throws IOException {
    Path file =
        Files.writeString(
            repo.resolve("p.yaml"), "name: x\n" + described("café au lait"), ISO_8859_1);

    assertThatThrownBy(() -> presets().find(file.toString(), null, repo))
        .hasMessageEndingWith("p.yaml:2: this is not UTF-8 or UTF-16 text");
  }

  @Test
  void aRepositorysLinkIsFollowedOnlyWithinIt() throws IOException {
    Path folder = Files.createDirectories(repo.resolve(".rallish/presets"));
    Files.createSymbolicLink(
        folder.resolve("near.yaml"), save(repo.resolve("shared.yaml"), described("near")));
    Files.createSymbolicLink(
        folder.resolve("far.yaml"), save(home.resolve("private.yaml"), "hunter2: x"));
    save(folder.resolve("notes.txt"), "no preset");
    save(home.resolve("presets/broken.yaml"), "roles: []");

    assertThat(presets().find("near", repo, repo).description()).isEqualTo("near");
    assertThatThrownBy(() -> presets().find("far", repo, repo))
        .hasMessageContaining("points outside");
    assertThatThrownBy(() -> presets().trust(repo, true)).hasMessageContaining("points outside");
    assertThat(presets().problems(repo))
        .extracting(Refusal::getMessage)
        .satisfiesExactly(
            far -> assertThat(far).contains("points outside"),
            broken -> assertThat(broken).contains("broken.yaml:1"));
    assertThat(presets().problems(null)).hasSize(1);
  }

  @Test
  void thePresetsAndTheTrustOfTheFirstFormatAreStillValid() throws IOException {
    Path golden = Path.of("src/test/resources/golden/1");
    var reader =
        new PresetReader(() -> List.of("claude", "command", "acp", "a2a", "fake", "spare"));
    String text = Files.readString(golden.resolve("every-key.yaml"));
    Preset preset = reader.read("every-key.yaml", "every-key", text);

    assertThat(preset.rules())
        .isEqualTo(
            new Rules(
                Routing.ROUND_ROBIN,
                List.of(
                    ExitCondition.TESTS_PASS,
                    ExitCondition.REVIEWER_APPROVED,
                    ExitCondition.AGENT_DONE,
                    ExitCondition.TURNS_EXHAUSTED),
                "sh test.sh",
                BigDecimal.TWO,
                6,
                2,
                1,
                Engine.parse("fake"),
                false,
                null));
    assertThat(preset.roles())
        .extracting(Role::id)
        .containsExactly("executor", "checker", "person");
    assertThat(
            new Presets(new Home(golden.resolve("home")), reader)
                .find("remote", null, null)
                .roles()
                .getFirst()
                .reach()
                .tools())
        .isEqualTo(new Role.Tools(List.of("shell:npm test"), List.of("web"), List.of("edit")));

    var trust = new TrustStore(new Home(golden.resolve("home")));
    Path file = Path.of("/srv/app/.rallish/presets/every-key.yaml");
    assertThat(trust.isTrusted(file, text)).isTrue();
    assertThat(trust.isTrusted(file, text + "#")).isFalse();
  }
}
