package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The metrics, the OpenAPI description, and the dashboard in a pipe. */
@Tag("all")
class MonitoringIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  private String aSession() {
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine
                .role(
                    "solo",
                    """
        echo '{"rallish":"usage","input_tokens":100,"output_tokens":7,"cost_usd":0.25}'; echo 42 > answer
        report '{"status":"blocked","summary":"Which?"}'
        """)
                .replace("}", ", model: 'a\"b'}")
            + "]");
    return machine.rallish(Machine.squash("--json")).exits(3).json().path("id").asText();
  }

  @Test
  void theMetricsOutlastARestartAndAPipeGetsOneTable() {
    String id = aSession();
    machine.killDaemon();
    assertThat(machine.rallish("dashboard").exits(0).out().lines())
        .hasSize(2)
        .last()
        .asString()
        .matches("needs_you +" + id + " +question +my-project +Make the failing test pass");
    assertThat(
            machine
                .rallish("dashboard", "--json", "--project", "my-project")
                .exits(0)
                .json()
                .at("/needs/0/detail")
                .asText())
        .isEqualTo("Which?");
    assertThat(
            machine
                .rallish("dashboard", "--json", "--project", "user")
                .exits(0)
                .json()
                .path("needs"))
        .isEmpty();
    assertThat(machine.rallish("dashboard", "--project", "nope").exits(2).err())
        .contains("no project \"nope\"", "my-project");

    assertThat(machine.rallish("cost", "--project", "nope").exits(2).err())
        .contains("no project \"nope\"");

    String labels = "{project=\"" + machine.repo() + "\",runtime=\"command\",model=\"a\\\"b\"";
    assertThat(machine.get("/metrics").body().lines())
        .contains(
            "# TYPE rallish_cost_usd_total counter",
            "rallish_cost_usd_total" + labels + "} 0.25",
            "rallish_tokens_total" + labels + ",kind=\"output\"} 7",
            "rallish_turns_total" + labels + "} 1",
            "rallish_sessions{state=\"needs_human\"} 1",
            "rallish_sessions{state=\"running\"} 0",
            "rallish_needs_human 1");
  }

  @Test
  void aLinkCarriesTheFolderOfAProjectsNameAndACapIsNoBudget() {
    aSession();
    machine.rallish("config", "set", "caps.daily_usd", "0.1").exits(0);
    machine.rallish(Machine.squash()).exits(3);

    assertThat(
            machine.sh("cd user; '" + Machine.LAUNCHER + "' dashboard --url --project my-project"))
        .contains("%2Fmy-project");
    assertThat(machine.rallish("dashboard", "--json").json().path("needs").findValuesAsText("kind"))
        .containsExactly("question", "cap");
  }

  @Test
  void theBrowserThatTheUserNamesGetsALinkOfItsOwn() {
    machine
        .write("browser", "#!/bin/sh\necho \"$1\" > '" + machine.root + "/opened'")
        .toFile()
        .setExecutable(true);
    assertThat(machine.rallish("dashboard", "--web").exits(0).out()).contains("/#code=");
    machine.env.put("BROWSER", machine.root + "/browser");
    assertThat(machine.rallish("dashboard", "--web").exits(0).out()).isEmpty();

    String exchange = "{'code':'" + machine.awaitFile("opened").split("=", 2)[1] + "'}";
    assertThat(machine.post("/sign-in", exchange).statusCode()).isEqualTo(200);
    assertThat(machine.post("/sign-in", exchange).statusCode()).isEqualTo(401);
  }

  @Test
  void theServerKeepsToItsOpenApiDescription() {
    String id = aSession();
    machine.rallish("project", "add", "my-project").exits(0);
    String calls =
        """
        [['GET /health'], ['GET /metrics'], ['GET /'], ['GET /presets', 'repo=REPO'], ['GET /cost', 'by=role&days=7&entries=true'],
         ['GET /sessions', 'latest=5'], ['GET /sessions/{id}/changes', 'turn=1', null, 'ID'], ['GET /sessions/{id}/diff', '', null, 'ID'],
         ['GET /sessions/{id}/scratch', '', null, 'ID'], ['POST /sessions/{id}/rewind', '', {'to': 0}, 'ID'], ['GET /standup'],
         ['POST /sessions/{id}/fork', '', {'from': 1}, 'ID'],
         ['POST /sessions', '', {'participants': ['a', 'b'], 'budget': {'max_turns': 9}}], ['GET /sessions/{id}'], ['GET /sessions/{id}/events', 'brief=true'],
         ['GET /sessions/{id}/next', 'as=a&once=true'], ['GET /sessions/{id}/output'], ['POST /sessions/{id}/turn', '', {'as': 'a', 'summary': 'x', 'status': 'continue'}],
         ['POST /sessions/{id}/say', '', {'text': 'x'}], ['GET /overview'], ['GET /overview/events'], ['POST /sessions/{id}/interrupt'],
         ['POST /sessions/{id}/resume', '', {'note': 'x'}], ['POST /sessions/{id}/cancel'],
         ['POST /board/tasks', 'repo=REPO', {'title': 'x'}], ['POST /board/tasks/{id}/comments', 'repo=REPO', {'as': 'a', 'text': '@b x'}],
         ['POST /board/tasks/{id}', 'repo=REPO', {'priority': 1}], ['GET /board/tasks', 'repo=REPO&all=true'], ['GET /board/tasks/{id}', 'repo=REPO'],
         ['POST /board/inbox', 'repo=REPO', {'as': 'b'}], ['POST /board/next', 'repo=REPO', {'as': 'b'}], ['POST /board/compact', 'repo=REPO'],
         ['POST /schedules', '', {'name': 's', 'cron': '@monthly', 'repo': 'REPO', 'task': 'x', 'preset': 'p'}], ['GET /schedules'],
         ['POST /watches', 'repo=REPO', {}], ['GET /watches'], ['POST /watches/stop', 'repo=REPO'],
         ['GET /projects'], ['GET /dispatches'], ['POST /dispatches/clean', 'repo=REPO', {'all': true}], ['POST /trust', '', {'repo': 'REPO'}]]
        """;
    machine.write(
        "calls.json",
        calls.replace('\'', '"').replace("ID", id).replace("REPO", machine.repo().toString()));

    assertThat(machine.node("web/openapi.mjs", "calls.json").finish().exits(0).out())
        .hasLineCount(41);
  }
}
