package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class McpIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  @Test
  @Tag("all")
  void theOfficialClientListsAndCallsEveryTool() {
    String bin = MockModel.agents();

    JsonNode seen =
        machine
            .start(
                List.of(
                    bin + "/node",
                    Machine.CHECKOUT + "/scripts/agents/mcp-client.mjs",
                    Path.of(bin).getParent().toString(),
                    Machine.LAUNCHER.toString()),
                "")
            .finish()
            .exits(0)
            .json();

    assertThat(seen.path("tools"))
        .extracting(JsonNode::asText)
        .containsExactly(
            "rally_start",
            "rally_wait",
            "rally_pass",
            "rally_status",
            "rally_end",
            "squash_start",
            "task_list",
            "task_show",
            "task_new",
            "task_next",
            "task_set",
            "task_comment",
            "task_inbox");
    assertThat(seen.at("/board/second/builds_on/0/output").asText()).isEqualTo("made the schema");
    assertThat(seen.at("/board/shown/claimed_by").asText()).isEqualTo("b");
    assertThat(seen.at("/board/inbox/comments/0/text").asText()).isEqualTo("@b look");
    assertThat(seen.at("/board/open/tasks").findValuesAsText("title"))
        .containsExactly("API", "Sign");
    assertThat(seen.at("/board/none/error").asText()).contains("nothing is ready", "task_list");
    assertThat(seen.at("/board/humans/error").asText()).contains("is for a person");
    assertThat(seen.at("/board/command/error").asText()).contains("test");
    assertThat(
            Stream.of("notYet", "turn", "over")
                .map(step -> seen.path(step).path("outcome").asText()))
        .containsExactly("waiting", "your_turn", "over");
    assertThat(seen.path("turn").toString()).contains("몸풀기", "draft v1");
    assertThat(seen.path("crowd")).hasSize(20).allMatch(holder -> holder.asText().equals("b"));
    assertThat(seen.at("/open/sessions")).hasSize(1);
    assertThat(outcome(seen.path("ended"))).isEqualTo("completed ended_by_user");
    Map.of(
            "outOfTurn",
            "a holds the baton\nWait for the baton: call rally_wait.",
            "mistyped",
            "notes",
            "noBudget",
            "more than zero",
            "byPath",
            "preset")
        .forEach(
            (step, words) ->
                assertThat(seen.path(step).path("error").asText()).as(step).contains(words));
    machine.rallish("session", "wait", seen.at("/squash/id").asText()).exits(0);
  }

  @Test
  void itOutlivesABadLineAndAnswersWhatWasAskedBeforeItsInputClosed() {
    String input =
        """
        {"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"t","version":"1"}}}
        {"jsonrpc":"2.0","method":"notifications/initialized"}
        not JSON

        {"jsonrpc":"2.0","id":2,"method":"tools/call","params":{"name":"rally_status","arguments":{}}}
        """;
    machine.rallish("session", "list").exits(0);

    Machine.Result result =
        machine.start(List.of(Machine.LAUNCHER.toString(), "mcp"), input).finish().exits(0);

    assertThat(result.out())
        .hasLineCount(3)
        .contains("\"serverInfo\"", "-32700", "{\\\"sessions\\\":[]}");
    assertThat(result.err()).isEmpty();
  }
}
