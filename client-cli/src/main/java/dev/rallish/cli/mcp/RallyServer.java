package dev.rallish.cli.mcp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.cli.client.Daemons;
import dev.rallish.cli.client.Failures;
import dev.rallish.cli.io.Invocation;
import dev.rallish.config.ConfigEditor;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.home.Version;
import dev.rallish.text.Resources;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.util.Map;

/** Offers the tools that tools.json describes. */
public final class RallyServer {
  private RallyServer() {}

  /** Serves until stdin closes. */
  public static void serve(Invocation invocation, Daemons daemons, ConfigEditor config)
      throws IOException {
    var mapper = new JacksonMcpJsonMapper(new ObjectMapper());
    var transport =
        new LineTransport(mapper, invocation.streams().in(), invocation.streams().out());
    var tools = new RallyTools(invocation, daemons, config);
    var builder =
        McpServer.sync(transport)
            .jsonMapper(mapper)
            .serverInfo("rallish", Version.current())
            .instructions(Resources.text(RallyServer.class, "instructions.md").strip())
            .capabilities(McpSchema.ServerCapabilities.builder().tools(false).build());
    for (McpSchema.Tool tool :
        mapper.readValue(Resources.text(RallyServer.class, "tools.json"), McpSchema.Tool[].class)) {
      builder.toolCall(tool, (_, call) -> result(tools, call));
    }
    McpSyncServer server = builder.build();
    try {
      transport.readToEnd();
    } finally {
      server.close();
    }
  }

  /** A refusal is a result and not a protocol error, so that the model reads it. */
  private static CallToolResult result(RallyTools tools, McpSchema.CallToolRequest call) {
    try {
      Object value = tools.call(call.name(), requireNonNullElse(call.arguments(), Map.of()));
      return CallToolResult.builder().addTextContent(Json.write(value)).isError(false).build();
    } catch (IOException | RuntimeException e) {
      Refusal refusal = Failures.refusalOf(e);
      return CallToolResult.builder()
          .addTextContent(
              refusal.getMessage()
                  + "\n"
                  + refusal
                      .hint()
                      .replaceFirst("rallish rally join .*", "call rally_wait.")
                      .replace("rallish session list", "rally_status"))
          .isError(true)
          .build();
    }
  }
}
