package dev.rallish.platform.github;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.github.GitHubApi.Request;
import dev.rallish.platform.github.GitHubApi.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shell script replaces gh. */
class GhTest {
  private static final RepositorySlug SLUG = new RepositorySlug("github.com", "acme", "web");
  private static final Request GET = new Request("GET", "repos/acme/web", null);
  private static final String TOKEN = "dummy-token-0123456789";

  @AutoClose private final Launcher launcher = new Launcher();
  private final Map<String, String> environment = new HashMap<>();
  private final Path folder;

  GhTest(@TempDir Path folder) {
    this.folder = folder;
    environment.putAll(
        Map.of("PATH", folder.toString(), "HOME", folder.toString(), "GH_TOKEN", TOKEN));
  }

  private void install(String script) throws IOException {
    Path gh =
        Files.writeString(
            folder.resolve("gh"),
            """
            #!/bin/sh
            PATH=/usr/bin:/bin; cd; echo "$@" >> args; cat > input
            head() { printf 'HTTP/2.0 %s\\nLink: <a>; rel="next"\\r\\n\\r\\n' "$1"; }
            """
                + script);
    assertThat(gh.toFile().setExecutable(true)).isTrue();
  }

  private Response send(Request request) {
    return GhCli.connect(launcher, environment, SLUG).send(request);
  }

  private Refusal refusal() {
    return catchThrowableOfType(Refusal.class, () -> send(GET));
  }

  @Test
  void theBodyGoesInOnStdinAndStatusHeadersAndBodyComeBack() throws IOException {
    install("head '201 Created'; printf '{\\n\\n}'");

    Response response = send(new Request("POST", "repos/acme/web/pulls", "{\"title\":\"Fix\"}"));

    assertThat(response)
        .isEqualTo(new Response(201, Map.of("link", "<a>; rel=\"next\""), "{\n\n}"));
    assertThat(folder.resolve("input")).hasContent("{\"title\":\"Fix\"}");
    assertThat(folder.resolve("args"))
        .hasContent(
            "api --hostname github.com repos/acme/web/pulls --include --method POST --input -");
  }

  @Test
  void variablesThatChangeItsOutputAreRemoved() throws IOException {
    environment.putAll(Map.of("GH_DEBUG", "api", "GH_FORCE_TTY", "1"));
    install("head '200 OK'; printf %s \"$GH_DEBUG$GH_FORCE_TTY/$GH_PROMPT_DISABLED\"");

    assertThat(send(GET).body()).isEqualTo("/1");
  }

  @Test
  void anErrorStatusIsAResponseWithoutTheToken() throws IOException {
    install("head '502 Bad Gateway'; echo \"no route for $GH_TOKEN\"; exit 1");

    Response response = send(GET);

    assertThat(response.status()).isEqualTo(502);
    assertThat(response.body()).contains("no route").doesNotContain(TOKEN);
  }

  @Test
  void aNetworkErrorIsQuotedWithoutTheToken() throws IOException {
    install("echo \"connection refused for $GH_TOKEN\" >&2; exit 1");

    assertThat(refusal()).hasMessageContaining("connection refused").hasMessageNotContaining(TOKEN);
  }

  @Test
  void aBodyThatWasCutOffIsNoResponse() throws IOException {
    install("head '200 OK'; echo 'unexpected EOF' >&2; exit 1");

    assertThat(refusal()).hasMessageContaining("unexpected EOF");
  }

  @Test
  void outputWithoutAStatusIsNoResponse() throws IOException {
    install("echo '{}'");

    assertThat(refusal()).hasMessageContaining("no HTTP status");
  }

  @Test
  void aMissingGhSaysWhereToGetIt() {
    Refusal refusal = refusal();

    assertThat(refusal.kind()).isEqualTo(Refusal.Kind.MISSING_TOOL);
    assertThat(refusal.hint()).contains("cli.github.com");
  }

  @Test
  void aGhThatIsNotSignedInSaysHowToSignIn() throws IOException {
    install("exit 4");

    Refusal refusal = refusal();

    assertThat(refusal.kind()).isEqualTo(Refusal.Kind.UNAUTHORIZED);
    assertThat(refusal.hint()).isEqualTo("Run: gh auth login");
  }

  @Test
  void aHostThatTheUserNeverSignedInToGetsNoRequest() throws IOException {
    install("exit 1");

    Refusal refusal =
        catchThrowableOfType(
            Refusal.class, () -> new GitHub(launcher, environment, FakeGitHub.SLUG).issue(1));

    assertThat(refusal.hint()).endsWith("--hostname github.localhost");
    assertThat(folder.resolve("args")).hasContent("auth status --hostname github.localhost");
  }

  @Test
  void aGhThatHangsIsStopped() throws IOException {
    install("exec sleep 600");
    GhCli gh = GhCli.connect(launcher, environment, SLUG, Duration.ofMillis(50));

    assertThat(catchThrowableOfType(Refusal.class, () -> gh.send(GET)).kind())
        .isEqualTo(Refusal.Kind.BUSY);
  }

  @Test
  void aHugeResponseIsRefused() throws IOException {
    install("head '200 OK'; dd if=/dev/zero bs=1048576 count=33 | tr '\\0' x");

    assertThat(refusal()).hasMessageContaining("32 MB");
  }
}
