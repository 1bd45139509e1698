package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("all")
class LimitsIT {
  @AutoClose private final Machine machine = new Machine();

  private HttpResponse<String> rally(String more) {
    return machine.post("/sessions", "{'participants':['a','b']" + more + "}");
  }

  @Test
  void eachLimitAcceptsItsMaximumAndIsNamedWhenExceeded() {
    machine.write("home/config.yaml", "limits: {running_sessions: 2, streams: 1}");
    machine.rallish("session", "list").exits(0);

    String task = "x".repeat(2 << 20);
    String session = "/sessions/" + json(rally(",'task':'" + task + "'")).required("id").asText();
    assertThat(json(machine.get(session)).path("task").asText()).hasSameSizeAs(task);
    assertThat(json(machine.get("/sessions")).at("/0/task").asText()).hasSize(2_000);
    assertThat(rally(",'task':'x" + task + "'").body())
        .contains("\"status\":413", "longer than 2,097,152 characters");
    for (String route : List.of("/sessions", "/a2a")) {
      assertThat(machine.post(route, " ".repeat((16 << 20) + 1)).body())
          .contains("\"status\":413", "larger than 16 MB");
    }

    String note = "x".repeat(256 << 10);
    assertThat(machine.post(session + "/say", "{'text':'" + note + "'}").statusCode())
        .isEqualTo(200);
    assertThat(machine.post(session + "/turn", "{'as':'a','summary':'x" + note + "'}").body())
        .contains("longer than 262,144 characters");

    for (String number : List.of("1e99999999999", "1e999999999", "1e-999999999")) {
      assertThat(rally(",'budget':{'max_cost_usd':" + number + "}").statusCode())
          .as(number)
          .isEqualTo(400);
    }
    String deep = "[".repeat(100_000);
    assertThat(machine.post("/a2a", deep).body()).contains("nested too deeply");
    assertThat(rally(",'task':" + deep).statusCode()).isEqualTo(400);

    assertThat(machine.post("/sessions", "{'participants':[" + names(33) + "]}").body())
        .contains("from 2 to 32 participants");
    assertThat(machine.post("/sessions", "{'participants':[" + names(32) + "]}").statusCode())
        .isEqualTo(201);
    assertThat(rally("").body()).contains("\"status\":503", "limits.running_sessions");

    try (Stream<String> open = machine.stream(machine.request(session + "/events")).body()) {
      assertThat(machine.get(session + "/next?as=b").body())
          .contains("\"status\":503", "limits.streams");
      machine.post(session + "/end", "");
      assertThat(open).contains("event: ended");
    }
    await().until(() -> machine.get(session + "/events").statusCode() == 200);
    assertThat(rally("").statusCode()).isEqualTo(201);
  }

  private static String names(int count) {
    return IntStream.range(0, count).mapToObj(i -> "'p" + i + "'").collect(Collectors.joining(","));
  }
}
