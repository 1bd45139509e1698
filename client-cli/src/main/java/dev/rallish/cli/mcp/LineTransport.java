package dev.rallish.cli.mcp;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.process.Lines;
import dev.rallish.contract.Json;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpServerSession;
import io.modelcontextprotocol.spec.McpServerTransport;
import io.modelcontextprotocol.spec.McpServerTransportProvider;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * MCP's stdio transport. The SDK's transport stops reading at the first line that it cannot parse,
 * drops the answers that are under way when stdin closes, and does not say when that has happened.
 */
final class LineTransport implements McpServerTransportProvider {
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(8);
  private static final String UNREADABLE =
      "{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{\"code\":-32700,\"message\":\"The line is not a JSON-RPC message.\"}}";

  private final McpJsonMapper mapper;
  private final InputStream in;
  private final PrintStream out;
  private final Map<JsonNode, CompletableFuture<?>> underWay = new HashMap<>();
  private @Nullable McpServerSession session;

  LineTransport(McpJsonMapper mapper, InputStream in, PrintStream out) {
    this.mapper = mapper;
    this.in = in;
    this.out = out;
  }

  void readToEnd() {
    Lines.drain(in, this::onLine);
    CompletableFuture.allOf(underWay.values().toArray(CompletableFuture<?>[]::new))
        .exceptionally(_ -> null)
        .completeOnTimeout(null, SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  private void onLine(String line) {
    if (line.isBlank()) {
      return;
    }
    try {
      JsonNode message = Json.MAPPER.readTree(line);
      underWay.values().removeIf(CompletableFuture::isDone);
      if (message.path("method").asText().equals("notifications/cancelled")) {
        Optional.ofNullable(underWay.get(message.at("/params/requestId")))
            .ifPresent(call -> call.cancel(false));
        return;
      }
      // Models write null for an argument that they leave out.
      if (message.at("/params/arguments") instanceof ObjectNode arguments) {
        arguments.removeNulls();
      }
      underWay.put(
          message.path("id"),
          requireNonNull(session)
              .handle(McpSchema.deserializeJsonRpcMessage(mapper, message.toString()))
              .toFuture());
    } catch (IOException | RuntimeException e) {
      send(UNREADABLE);
    }
  }

  private synchronized void send(String json) {
    out.print(json + "\n");
    out.flush();
  }

  @Override
  public void setSessionFactory(McpServerSession.Factory factory) {
    session = factory.create(new Outbound());
  }

  @Override
  public Mono<Void> notifyClients(String method, Object params) {
    return requireNonNull(session).sendNotification(method, params);
  }

  @Override
  public Mono<Void> closeGracefully() {
    return Mono.empty();
  }

  private final class Outbound implements McpServerTransport {
    @Override
    public Mono<Void> sendMessage(McpSchema.JSONRPCMessage message) {
      return Mono.fromCallable(() -> mapper.writeValueAsString(message))
          .doOnNext(LineTransport.this::send)
          .then();
    }

    @Override
    public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
      return mapper.convertValue(data, type);
    }

    @Override
    public Mono<Void> closeGracefully() {
      return Mono.empty();
    }
  }
}
