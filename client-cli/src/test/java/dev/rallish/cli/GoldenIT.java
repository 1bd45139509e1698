package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.LogEntry;
import dev.rallish.platform.text.Hashes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What earlier versions stored opens whole. */
class GoldenIT {
  static final Path GOLDEN = Machine.CHECKOUT.resolve("broker/src/test/resources/golden");

  /** For a session that still runs, these depend on when it is asked. */
  private static final Set<String> CLOCKS = Set.of("held_seconds", "elapsed_seconds");

  @AutoClose private final Machine machine = new Machine();

  static List<Path> versions() {
    return Arrays.stream(GOLDEN.toFile().listFiles(File::isDirectory))
        .map(File::toPath)
        .sorted()
        .toList();
  }

  static void assertHolds(JsonNode actual, JsonNode expected, String where) {
    if (expected.isObject()) {
      expected.properties().stream()
          .filter(
              field ->
                  !CLOCKS.contains(field.getKey())
                      || !expected.path("state").asText().equals("running"))
          .forEach(
              field ->
                  assertHolds(
                      actual.path(field.getKey()), field.getValue(), where + "/" + field.getKey()));
    } else if (expected.isArray()) {
      assertThat(actual).as(where).hasSameSizeAs(expected);
      IntStream.range(0, expected.size())
          .forEach(i -> assertHolds(actual.path(i), expected.get(i), where + "/" + i));
    } else {
      assertThat(actual.toString()).as(where).isEqualTo(expected.toString());
    }
  }

  private static void assertHolds(JsonNode actual, Path version, String name) {
    assertHolds(
        actual, Json.read(Machine.read(version.resolve("expected/" + name)), JsonNode.class), name);
  }

  private void assertAnswersAsItDid(Path version) {
    assertHolds(
        machine.rallish("session", "list", "--json").exits(0).json(), version, "sessions.json");
    assertHolds(json(machine.get("/cost?by=role&entries=true")), version, "cost.json");
    assertHolds(
        json(machine.post("/a2a", "{'jsonrpc':'2.0','id':1,'method':'ListTasks','params':{}}")),
        version,
        "tasks.json");
  }

  private String sessionOf(String preset) {
    return json(machine.get("/sessions"))
        .valueStream()
        .filter(
            session ->
                session.path("preset").asText().equals(preset)
                    && session.path("forked_from").isNull())
        .findFirst()
        .orElseThrow()
        .path("id")
        .asText();
  }

  @ParameterizedTest
  @MethodSource("versions")
  void aHomeGivesTheSameAnswersAndItsWorkContinues(Path version) {
    machine.sh("cp -r '" + version + "/home' home");
    assertAnswersAsItDid(version);
    ObjectNode config = Json.MAPPER.createObjectNode();
    machine
        .rallish("config", "list", "--json")
        .exits(0)
        .json()
        .forEach(setting -> config.set(setting.path("key").asText(), setting.path("value")));
    assertHolds(config, version, "config.json");
    assertThat(
            machine.get("/a2a/tasks/" + sessionOf("fake-demo") + "/pushNotificationConfigs").body())
        .contains("\"id\":\"hook\"", "\"token\":\"t\"");

    // Now from the logs alone.
    machine.killDaemon();
    machine.sh("rm home/sessions/*/summary.json home/sessions/*/ledger.json");
    assertAnswersAsItDid(version);

    machine.killDaemon();
    machine.sh(
        "git clone -q --mirror '"
            + version
            + "/app.bundle' app/.git; cd app; git config core.bare false; git checkout -qf main");
    machine.sh(
        "for log in home/sessions/*/log.jsonl; do sed \"s|/srv/app|$PWD/app|g\" $log > moved; mv moved $log; done");
    assertThat(
            machine
                .rallish("squash", "--preset", "limited", "--task", "x", "--repo", "app")
                .exits(1)
                .out())
        .contains("is rate-limited until 2126");
    String id = sessionOf("every-key");
    assertThat(machine.get("/sessions/" + id + "/diff?turn=1").body())
        .isEqualTo(Machine.read(version.resolve("expected/turn-1.diff")));
    machine.rallish("session", "rewind", id, "--undo").exits(0);
    assertThat(machine.read("app/answer")).isEqualTo("42\n");
    assertThat(json(machine.post("/sessions/" + id + "/resume", "")).path("holder").asText())
        .isEqualTo("person");
    assertThat(
            json(machine.post("/sessions/" + sessionOf("null") + "/turn", "{'as':'server'}"))
                .path("turns")
                .asInt())
        .isEqualTo(2);
  }

  @Test
  void everyKindOfLogLineIsCoveredAndLosesNoKeyWhenRead() throws IOException {
    var kinds = new HashSet<Class<?>>();
    try (Stream<Path> files = Files.walk(GOLDEN)) {
      files
          .filter(file -> file.endsWith("log.jsonl"))
          .flatMap(file -> Machine.read(file).lines())
          .forEach(
              line -> {
                LogEntry entry = LogEntry.parse(line);
                kinds.add(entry.event().getClass());
                assertHolds(
                    Json.read(entry.toJson(), JsonNode.class),
                    Json.read(line, ObjectNode.class).without("v"),
                    line);
              });
    }
    assertThat(kinds).containsExactlyInAnyOrder(Event.class.getPermittedSubclasses());
  }

  @Test
  void aTeamOpensFromItsBranchItsRegistryAndItsExport() {
    Path team = GOLDEN.resolve("1/team");
    machine.sh(
        """
        mkdir -m 700 home; cp -r '%1$s/teams' home/
        git clone -q --mirror '%1$s/app.bundle' app/.git; git -C app config core.bare false; git -C app checkout -qf work
        git init -q shared; git -C shared remote add origin git@example.com:acme/app
        git init -q imported
        """
            .formatted(team));
    machine.rallish("team", "import", team + "/export.json", "--repo", "imported").exits(0);

    for (String repo : List.of("app", "shared", "imported")) {
      assertThat(machine.rallish("team", "context", "Backend", "--repo", repo).exits(0).out())
          .as(repo)
          .contains("You are Backend", "Never touch test.sh", "Answers are even", "no header");
    }
    assertThat(machine.rallish("team", "notes", "--repo", "app").exits(0).out())
        .contains("Try odd ones");
  }

  @Test
  void projectsDispatchesWatchesAndSchedulesContinue() {
    Path stored = GOLDEN.resolve("1/unattended");
    machine.sh(
        """
        cp -r '%1$s/home' '%1$s/expected' .; chmod 700 home; git init -q app; mkdir -p app/.worktrees/rally-1 app/.worktrees/rally-2
        for file in $(grep -rl /srv/app home expected); do sed "s|/srv/app|$PWD/app|g" $file > moved; mv moved $file; done
        mv home/dispatches/* home/dispatches/%2$s
        """
            .formatted(
                stored, Hashes.sha256((machine.root + "/app").getBytes(UTF_8)).substring(0, 16)));

    assertHolds(
        machine.rallish("dispatch", "list", "--json").exits(0).json(),
        machine.root,
        "dispatches.json");
    assertThat(json(machine.get("/projects")).toString())
        .contains("\"origin\":\"github.localhost/acme/web\"", "\"active\":true", "watching");
    assertHolds(
        json(machine.get("/schedules")).get(0),
        Json.read(machine.read("home/schedules.json"), JsonNode.class).at("/schedules/0/schedule"),
        "schedule");
  }
}
