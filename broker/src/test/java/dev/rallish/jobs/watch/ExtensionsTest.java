package dev.rallish.jobs.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.WatchView;
import dev.rallish.daemon.TestBroker;
import dev.rallish.platform.github.FakeGitHub;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExtensionsTest extends WithWatches {
  private static final String READY = "echo '{\"ok\":true}'";
  private static final String SUCCEED = "echo '{\"success\":true,\"summary\":\"Fine.\"}'";

  private FakeGitHub github;

  @BeforeEach
  void addAnOrigin() throws IOException {
    github = broker.onGitHub();
  }

  private Path program(String file, String script) throws IOException {
    Path path =
        broker.write("app/.squad/capabilities/" + file, "#!/bin/sh\nread -r input\n" + script);
    assertThat(path.toFile().setExecutable(true)).isTrue();
    return path;
  }

  private void extension(String file, String name, String phase, String preflight, String execute)
      throws IOException {
    program(
        file,
        """
        case "$input" in
          *'"call":"describe"'*) echo '{"name":"%s","phase":"%s"}' ;;
          *'"call":"preflight"'*) %s ;;
          *) %s ;;
        esac
        """
            .formatted(name, phase, preflight, execute));
  }

  private void extension(String name, String phase, String execute) throws IOException {
    extension(name, name, phase, READY, execute);
  }

  private TeamPlaces places() {
    return new TeamPlaces(new TeamUser(broker.home, broker.variables));
  }

  private void trust() throws IOException {
    assertThat(Extensions.trust(places(), broker.repo, false)).isPresent();
  }

  private List<String> results() throws IOException {
    return scan().extensions().stream()
        .map(each -> each.name() + " " + each.result() + ": " + each.detail())
        .toList();
  }

  @Test
  void nothingStartsBeforeItIsTrustedOrAfterItsSettingsChange() throws IOException {
    assertThat(Extensions.trust(places(), broker.repo, false)).isEmpty();
    program("digest", "touch started");
    settings("{'digest':true}");
    assertThat(Extensions.trust(places(), broker.repo, true)).isPresent();
    assertThat(results()).singleElement().asString().contains("SKIPPED", "rallish trust");

    trust();
    settings("{'digest':{'channel':'other'}}");

    assertThat(results()).singleElement().asString().contains("SKIPPED", "rallish trust");
    assertThat(broker.repo.resolve("started")).doesNotExist();
  }

  @Test
  void extensionsRunInTheOrderOfTheirPhasesAndGetTheRoundsContext() throws Exception {
    team("Backend");
    github.issue(7, "owner", "Fix the answer", "squad");
    extension("a", "housekeeping", "echo Working; " + SUCCEED);
    extension("b", "post-triage", "printf %s \"$input\" > input.json; " + SUCCEED);
    extension("c", "pre-scan", SUCCEED);
    broker.write("app/.squad/capabilities/README.md", "This is not a program.");
    settings("{'a':true,'b':{'channel':'dev'},'c':true,'intreval':5,'label':'squad','retro':true}");
    trust();

    assertThat(results()).containsExactly("c DONE: Fine.", "b DONE: Fine.", "a DONE: Fine.");

    JsonNode context =
        Json.read(Files.readString(broker.repo.resolve("input.json")), JsonNode.class)
            .path("context");
    assertThat(
            List.of(
                "/repository", "/config/channel", "/items/0/key", "/roster/0/label", "/execute"))
        .map(field -> context.at(field).asText())
        .containsExactly("acme/web", "dev", "issue-7", "squad:backend", "false");
    assertThat(news())
        .filteredOn(text -> text.contains("neither a setting"))
        .singleElement()
        .asString()
        .startsWith("watch.intreval");
  }

  @Test
  void anExtensionNeedsAFreeNameAPhaseAndToBeEnabled() throws IOException {
    extension("a", "Scan", "pre-scan", READY, SUCCEED);
    extension("b", "interval", "pre-scan", READY, SUCCEED);
    extension("c", "", "pre-scan", READY, SUCCEED);
    extension("d", "noon", SUCCEED);
    extension("e", "twin", "pre-scan", READY, SUCCEED);
    extension("f", "twin", "pre-scan", READY, SUCCEED);
    extension("g", "pre-scan", SUCCEED);
    extension("h", "pre-scan", SUCCEED);
    broker.write("app/.squad/capabilities/i.js", "export default {};");
    settings("{'twin':true,'g':{'enabled':false}}");
    trust();

    assertThat(results())
        .satisfiesExactly(
            a -> assertThat(a).contains("a FAILED", "is reserved"),
            b -> assertThat(b).contains("b FAILED", "is reserved"),
            c -> assertThat(c).contains("c FAILED", "must report a name"),
            d -> assertThat(d).contains("d FAILED", "one of these phases"),
            f -> assertThat(f).contains("f FAILED", "another extension"),
            g -> assertThat(g).contains("g SKIPPED", "not enabled"),
            h -> assertThat(h).contains("h SKIPPED", "not enabled"),
            i -> assertThat(i).contains("i.js FAILED", "Node.js"),
            twin -> assertThat(twin).isEqualTo("twin DONE: Fine."));
  }

  @Test
  void aFailureIsReportedAndTheRoundContinues() throws IOException {
    extension("a", "a", "pre-scan", "echo '{\"ok\":false,\"reason\":\"No disk.\"}'", "touch ran");
    extension("b", "pre-scan", "exit 4");
    extension("c", "pre-scan", "echo '[1]'");
    extension("d", "pre-scan", "echo '{\"success\":false,\"summary\":\"Full.\"}'");
    extension("e", "post-execute", "touch .squad/capabilities/library; " + SUCCEED);
    extension("f", "housekeeping", "touch ran");
    settings("{'a':true,'b':true,'c':true,'d':true,'e':true,'f':true}");
    trust();

    assertThat(results())
        .satisfiesExactly(
            a -> assertThat(a).isEqualTo("a SKIPPED: No disk."),
            b -> assertThat(b).contains("b FAILED", "4"),
            c -> assertThat(c).contains("c FAILED", "JSON object"),
            d -> assertThat(d).isEqualTo("d FAILED: Full."),
            e -> assertThat(e).isEqualTo("e DONE: Fine."),
            f -> assertThat(f).contains("f FAILED", "Its folder has changed"));
    assertThat(broker.repo.resolve("ran")).doesNotExist();
  }

  @Test
  void stoppingTheWatchStopsItsExtensionAndStartsNoOther() throws IOException {
    extension("a", "pre-scan", "touch started; exec sleep 600");
    extension("b", "pre-scan", SUCCEED);
    settings("{'a':true,'b':true}");
    trust();
    begin("'execute':false");
    TestBroker.until(() -> Files.exists(broker.repo.resolve("started")));

    assertThat(watches().stop(broker.repo).last().extensions())
        .extracting(WatchView.Extension::detail)
        .containsExactly("It was stopped with the watch.");
  }
}
