package dev.rallish.adapters.a2a;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Decoder;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Message;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The four calls that a client makes, in one dialect and binding. */
record PeerCalls(Card card, Dialect dialect, @Nullable String credential) {
  private static final Duration GET_LIMIT = Duration.ofSeconds(30);

  /** Receives an update, and returns whether more are wanted. */
  interface Listener {
    boolean accept(Update update) throws PeerTrouble;
  }

  /** Has no time limit, because some peers answer only once the work is done. */
  void send(PeerConnection connection, Message message, boolean stream, Listener listener)
      throws PeerTrouble {
    ObjectNode params = Encoder.object().set("message", new Encoder(dialect).message(message));
    switch (dialect) {
      // Ask the peer not to wait, so that the task's id is known and it can be canceled.
      case V1 -> params.putObject("configuration").put("returnImmediately", !stream);
      case V03 ->
          params.putObject("configuration").put("blocking", false).putArray("acceptedOutputModes");
      case LEGACY ->
          Encoder.putIfGiven(params.put("id", message.taskId()), "sessionId", message.contextId());
    }
    call(
        connection,
        stream ? dialect.stream : dialect.send,
        stream ? "/message:stream" : "/message:send",
        params,
        stream,
        null,
        listener);
  }

  void get(PeerConnection connection, String taskId, Listener listener) throws PeerTrouble {
    call(
        connection,
        dialect.get,
        taskPath(taskId),
        Encoder.object().put("id", taskId),
        false,
        GET_LIMIT,
        listener);
  }

  void cancel(PeerConnection connection, String taskId, Duration limit, Listener listener)
      throws PeerTrouble {
    call(
        connection,
        dialect.cancel,
        taskPath(taskId) + ":cancel",
        Encoder.object().put("id", taskId),
        false,
        limit,
        listener);
  }

  private static String taskPath(String taskId) {
    return "/tasks/" + URLEncoder.encode(taskId, UTF_8).replace("+", "%20");
  }

  private void call(
      PeerConnection connection,
      String method,
      String path,
      ObjectNode params,
      boolean stream,
      @Nullable Duration limit,
      Listener listener)
      throws PeerTrouble {
    Encoder.putIfGiven(params, "tenant", dialect == Dialect.V1 ? card.tenant() : null);
    URI uri =
        card.rest()
            ? URI.create(
                card.endpoint().toString().replaceFirst("(?<!/)/*+(\\?.*)?$", "")
                    + (card.tenant().isEmpty() ? "" : "/" + URLEncoder.encode(card.tenant(), UTF_8))
                    + path)
            : card.endpoint();
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri)
            .header("Accept", stream ? "text/event-stream, application/json" : "application/json");
    if (!(card.rest() && method.equals(dialect.get))) {
      JsonNode body =
          card.rest()
              ? params
              : Encoder.object()
                  .put("jsonrpc", "2.0")
                  .put("id", UUID.randomUUID().toString())
                  .put("method", method)
                  .set("params", params);
      request
          .header("Content-Type", "application/json")
          .POST(HttpRequest.BodyPublishers.ofString(body.toString()));
    }
    if (dialect == Dialect.V1) {
      request.header(Dialect.HEADER, dialect.version);
    }
    if (credential != null) {
      request.header(
          card.keyHeader().orElse("Authorization"),
          card.keyHeader().isPresent() ? credential : "Bearer " + credential);
    }
    if (!connection.exchange(request.build(), limit, reply -> listener.accept(update(reply)))) {
      throw new PeerTrouble(
          PeerTrouble.Kind.OTHER, uri + " answered HTTP 404, though its card names that address.");
    }
  }

  private Update update(JsonNode reply) throws PeerTrouble {
    JsonNode error = reply.path("error");
    if (reply.hasNonNull("error")) {
      PeerTrouble.Kind kind =
          switch (error.path("code").asInt()) {
            case -32601 -> PeerTrouble.Kind.WRONG_DIALECT;
            case -32009 ->
                dialect == Dialect.LEGACY
                    ? PeerTrouble.Kind.REFUSED
                    : PeerTrouble.Kind.WRONG_DIALECT;
            case -32001, -32004, 400, 404 -> PeerTrouble.Kind.REFUSED;
            case 500, 502, 503, 504 -> PeerTrouble.Kind.UNREACHABLE;
            case -32010 -> PeerTrouble.Kind.RATE_LIMITED;
            default -> PeerTrouble.Kind.OTHER;
          };
      throw new PeerTrouble(
          kind,
          card.endpoint()
              + " answered with error "
              + error.path("code").asInt()
              + ": "
              + PeerConnection.clip(error.path("message").asText(error.asText())));
    }
    try {
      return Decoder.update(card.rest() ? reply : reply.path("result"));
    } catch (Fault e) {
      throw PeerTrouble.malformed(card.endpoint(), e.getMessage());
    }
  }
}
