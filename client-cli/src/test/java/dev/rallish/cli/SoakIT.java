package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Kills the daemon at random moments under twenty sessions. {@code scripts/soak} runs the long
 * form. The seed fixes the moments, and not the machine's scheduling.
 */
@Tag("all")
class SoakIT {
  private static final int KILLS = Integer.getInteger("rallish.kills", 5);
  private static final long SEED = Long.getLong("rallish.seed", 1);
  private static final int RALLY_TOKENS = 7;
  private static final int AGENT_TOKENS = 10;
  private static final String BUDGET =
      "{'max_turns':1000000,'max_tokens':900000000,'deadline_minutes':600}";

  @AutoClose private final Machine machine = new Machine();
  private final Random random = new Random(SEED);
  private final List<String> rallies = new ArrayList<>();
  private final List<String> all = new ArrayList<>();

  /** The latest that the daemon has said of each session. */
  private final Map<String, JsonNode> acknowledged = new ConcurrentHashMap<>();

  private final Map<String, String> logsSoFar = new HashMap<>();
  private Machine.Running daemon;
  private long longestOrphanMillis;
  private int killsWhileStarting;

  @Test
  void nothingAcknowledgedIsLostOrDuplicatedAndEverySessionContinues() {
    System.out.println("Soak with seed " + SEED);
    found();
    for (int kill = 1; kill <= KILLS; kill++) {
      List<CompletableFuture<Void>> players =
          all.stream()
              .map(id -> CompletableFuture.runAsync(() -> play(id), Thread::startVirtualThread))
              .toList();
      letPass(1_500);
      kill();
      players.forEach(CompletableFuture::join);
      if (random.nextBoolean()) {
        long start = System.nanoTime();
        await().atMost(Machine.ORPHANS_GONE).until(() -> machine.agentProcesses().isEmpty());
        longestOrphanMillis =
            Math.max(longestOrphanMillis, (System.nanoTime() - start) / 1_000_000);
      }
      if (random.nextInt(4) == 0) {
        daemon = machine.begin("daemon");
        letPass(2_000);
        kill();
        killsWhileStarting++;
      }
      restart();
      all.forEach(this::checkAndResume);
      if (kill % 20 == 0 || kill == KILLS) {
        all.forEach(this::awaitOneMoreTurn);
      }
    }
    all.forEach(id -> acknowledged.put(id, json(machine.post("/sessions/" + id + "/cancel", ""))));
    all.forEach(this::checkTheWholeLog);
    System.out.printf(
        "Soak: %d kills under %d sessions and %d more during starts; %d rally turns, %d agent turns, %d attempts cut short; the last agent was gone within %d ms%n",
        KILLS,
        all.size(),
        killsWhileStarting,
        count(rallies, "turn_finished"),
        count(all, "turn_finished") - count(rallies, "turn_finished"),
        count(all, "turn_aborted"),
        longestOrphanMillis);
    await()
        .atMost(Machine.ORPHANS_GONE)
        .untilAsserted(() -> assertThat(machine.agentProcesses()).isEmpty());
  }

  /** Ten rallies, six sessions that go on by themselves, and four that wait for a resume. */
  private void found() {
    machine.preset(
        "exit_when: [turns_exhausted]\nbudget: "
            + BUDGET.replace(":", ": ")
            + "\nroles: ["
            + machine.role(
                "solo",
                """
        trap '' TERM HUP
        (setsid sleep 600 >/dev/null 2>&1 &)
        usage %d
        echo $RALLISH_TURN > turn
        report "{\\"summary\\":\\"turn $RALLISH_TURN\\"}"
        """
                    .formatted(AGENT_TOKENS))
            + "]");
    restart();
    for (int i = 0; i < 10; i++) {
      rallies.add(
          begun(
              json(
                  machine.post(
                      "/sessions", "{'participants':['a','b'],'budget':" + BUDGET + "}"))));
    }
    for (int i = 0; i < 6; i++) {
      begun(json(machine.post("/sessions", "{'preset':'p','task':'x'}")));
    }
    for (int i = 0; i < 4; i++) {
      machine.sh("git init -q repo" + i);
      begun(
          machine
              .rallish(
                  "squash",
                  "--preset",
                  "p",
                  "--task",
                  "x",
                  "--repo",
                  "repo" + i,
                  "--detach",
                  "--json")
              .exits(0)
              .json());
    }
  }

  private String begun(JsonNode session) {
    String id = session.required("id").asText();
    all.add(id);
    acknowledged.put(id, session);
    return id;
  }

  /** This picks a moment, and waits for nothing. */
  private void letPass(int mostMillis) {
    LockSupport.parkNanos(random.nextInt(mostMillis) * 1_000_000L);
  }

  private void kill() {
    daemon.process().destroyForcibly();
    assertThat(daemon.finish().exits(137).err()).doesNotContain("cannot be opened");
  }

  private void restart() {
    daemon = machine.begin("daemon");
    await()
        .atMost(Machine.TIMEOUT)
        .ignoreExceptions()
        .until(() -> json(machine.get("/health")).path("pid").asLong() == daemon.process().pid());
  }

  /** Until the daemon is gone. A turn whose answer was lost is sent again, as a client would. */
  private void play(String id) {
    try {
      while (daemon.process().isAlive()) {
        if (rallies.contains(id)) {
          pass(id);
        } else {
          acknowledged.put(id, session(id));
          LockSupport.parkNanos(100_000_000);
        }
      }
    } catch (IllegalStateException e) {
      // The connection broke.
    }
  }

  private void pass(String id) {
    int turn = turns(acknowledged.get(id)) + 1;
    HttpResponse<String> answer =
        machine.post(
            "/sessions/" + id + "/turn",
            "{'as':'%s','turn':%d,'summary':'turn %d','usage':{'input_tokens':%d}}"
                .formatted(turn % 2 == 1 ? "a" : "b", turn, turn, RALLY_TOKENS));
    assertThat(turns(json(answer))).as(answer.body()).isEqualTo(turn);
    acknowledged.put(id, json(answer));
  }

  private JsonNode session(String id) {
    return json(machine.get("/sessions/" + id));
  }

  private static int turns(JsonNode session) {
    return session.path("turns").asInt();
  }

  private static long tokens(JsonNode session) {
    return session.at("/usage/total_tokens").asLong();
  }

  private void checkAndResume(String id) {
    JsonNode before = acknowledged.get(id);
    JsonNode now = session(id);
    assertThat(turns(now)).as("%s after %s", now, before).isGreaterThanOrEqualTo(turns(before));
    assertThat(tokens(now)).isGreaterThanOrEqualTo(tokens(before));
    assertThat(now.path("budget")).isEqualTo(before.path("budget"));

    String log = machine.read("home/sessions/" + id + "/log.jsonl");
    assertThat(log.startsWith(logsSoFar.getOrDefault(id, "")))
        .as("%s was only added to", id)
        .isTrue();
    logsSoFar.put(id, log.substring(0, log.lastIndexOf('\n') + 1));

    if (now.path("repo").isTextual()) {
      assertThat(Machine.outcome(now)).isEqualTo("interrupted daemon_stopped");
      now = json(machine.post("/sessions/" + id + "/resume", ""));
    }
    assertThat(now.path("state").asText()).as(now.toString()).isEqualTo("running");
  }

  private void awaitOneMoreTurn(String id) {
    if (rallies.contains(id)) {
      pass(id);
      pass(id);
    } else {
      int before = turns(acknowledged.get(id));
      await().atMost(Machine.TIMEOUT).until(() -> turns(session(id)) > before);
    }
  }

  private void checkTheWholeLog(String id) {
    JsonNode session = acknowledged.get(id);
    assertThat(machine.log(id, "turn_finished"))
        .extracting(line -> line.at("/report/summary").asText())
        .isEqualTo(
            IntStream.rangeClosed(1, turns(session)).mapToObj(turn -> "turn " + turn).toList());
    assertThat(tokens(session))
        .isEqualTo(
            rallies.contains(id)
                ? (long) RALLY_TOKENS * turns(session)
                : machine.log(id, "usage_reported").stream().mapToLong(SoakIT::tokens).sum());
    // The clock goes on from where it stood, and does not start again.
    assertThat(Math.round(session.path("elapsed_seconds").asDouble() * 1000))
        .isGreaterThanOrEqualTo(
            machine.log(id, "turn_finished").stream()
                .mapToLong(line -> line.path("dt_ms").asLong())
                .sum());
  }

  private long count(List<String> ids, String type) {
    return ids.stream().mapToLong(id -> machine.log(id, type).size()).sum();
  }
}
