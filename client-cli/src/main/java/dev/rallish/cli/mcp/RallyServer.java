package dev.rallish.cli.mcp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.cli.client.ClientErrors;
import dev.rallish.cli.client.DaemonConnector;
import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.config.ConfigEditor;
import dev.rallish.platform.home.Version;
import dev.rallish.platform.text.Resources;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Offers the tools that tools.json and board-tools.json describe. */
public final class RallyServer {
  private interface Tools {
    Object call(String tool, Map<String, Object> arguments) throws IOException;
  }

  private RallyServer() {}

  /** Serves until stdin closes. */
  public static void serve(Invocation invocation, DaemonConnector connector, ConfigEditor config)
      throws IOException {
    var mapper = new JacksonMcpJsonMapper(new ObjectMapper());
    var transport =
        new LineTransport(mapper, invocation.streams().in(), invocation.streams().out());
    List<Map.Entry<String, Tools>> kinds =
        List.of(
            Map.entry("tools.json", new RallyTools(invocation, connector, config)::call),
            Map.entry("board-tools.json", new BoardTools(invocation, connector)::call));
    var builder =
        McpServer.sync(transport)
            .jsonMapper(mapper)
            .serverInfo("rallish", Version.current())
            .instructions(Resources.text(RallyServer.class, "instructions.md").strip())
            .capabilities(McpSchema.ServerCapabilities.builder().tools(false).build());
    for (Map.Entry<String, Tools> kind : kinds) {
      for (McpSchema.Tool tool :
          mapper.readValue(
              Resources.text(RallyServer.class, kind.getKey()), McpSchema.Tool[].class)) {
        builder.toolCall(tool, (_, call) -> result(kind.getValue(), call));
      }
    }
    McpSyncServer server = builder.build();
    try {
      transport.readToEnd();
    } finally {
      server.close();
    }
  }

  /** A refusal is a result and not a protocol error, so that the model reads it. */
  private static CallToolResult result(Tools tools, McpSchema.CallToolRequest call) {
    try {
      Object value = tools.call(call.name(), requireNonNullElse(call.arguments(), Map.of()));
      return CallToolResult.builder().addTextContent(Json.write(value)).isError(false).build();
    } catch (IOException | RuntimeException e) {
      Refusal refusal = ClientErrors.refusalOf(e);
      return CallToolResult.builder()
          .addTextContent(
              refusal.getMessage()
                  + "\n"
                  + refusal
                      .hint()
                      .replaceFirst("rallish rally join .*", "call rally_wait.")
                      .replace("rallish session list", "rally_status")
                      .replaceAll("rallish task (list|new|next|set)", "task_$1"))
          .isError(true)
          .build();
    }
  }
}
