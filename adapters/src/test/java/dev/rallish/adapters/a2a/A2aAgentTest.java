package dev.rallish.adapters.a2a;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a peer on loopback that misbehaves as real ones have. */
@Timeout(60)
class A2aAgentTest {
  private static final String WORKING = "{'result':{'id':'t','status':{'state':'working'}}}";
  private static final String DONE =
      "{'result':{'id':'t','status':{'state':'completed'},'artifacts':[{'parts':[{'text':'the answer'}]}]}}";

  private final Map<String, String> replies = new ConcurrentHashMap<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<AgentEvent> events = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private String url;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.setExecutor(Thread::startVirtualThread);
    server.createContext("/", this::answer);
    server.start();
    url = "http://127.0.0.1:" + server.getAddress().getPort();
    card(false);
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private void card(boolean streams) {
    replies.put(
        "/.well-known/agent.json",
        "{'url':'" + url + "/rpc','capabilities':{'streaming':" + streams + "}}");
  }

  /** A reply is JSON, or a status, or an event stream, which stays open if it ends in "...". */
  private void answer(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    String method =
        body.contains("jsonrpc")
            ? PeerConnection.JSON.readTree(body).path("method").asText()
            : exchange.getRequestURI().getPath();
    requests.add(method + " " + exchange.getRequestHeaders().entrySet() + " " + body);
    String reply =
        replies
            .getOrDefault(
                method,
                body.isEmpty() ? "404" : "{'error':{'code':-32601,'message':'no such method'}}")
            .replace('\'', '"');
    if (reply.matches("\\d+")) {
      exchange.getResponseHeaders().add("Location", url + "/elsewhere");
      exchange.sendResponseHeaders(Integer.parseInt(reply), -1);
    } else {
      exchange
          .getResponseHeaders()
          .add("Content-Type", reply.contains("data:") ? "text/event-stream" : "application/json");
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write(reply.getBytes(UTF_8));
      exchange.getResponseBody().flush();
    }
    if (!reply.endsWith("...")) {
      exchange.close();
    }
  }

  private Agent agent(String conversation) {
    return new A2aRuntime()
        .open(
            new AgentSpec(
                Path.of("/"),
                Map.of("KEY", "secret"),
                new Access(Access.Level.READ, false, List.of()),
                null,
                conversation,
                List.of(),
                List.of(),
                null,
                new AgentSpec.Remote(url, "KEY")));
  }

  private TurnResult turn(String conversation) {
    try (Agent agent = agent(conversation)) {
      return agent.run(new Turn(1, "--help \"한글\" $(date)", Map.of()), events::add);
    }
  }

  @Test
  void aPeerThatAnswersWorkingIsPolledToTheEnd() {
    replies.putAll(Map.of("message/send", WORKING, "tasks/get", DONE));

    assertThat(turn(null)).isEqualTo(new Finished("the answer", null, 0));
    assertThat(requests)
        .noneMatch(request -> request.contains("Upgrade"))
        .allMatch(request -> request.contains("Bearer secret"));
    assertThat(requests).anyMatch(request -> request.contains("--help \\\"한글\\\" $(date)"));
    assertThat(events)
        .anyMatch(event -> event instanceof AgentEvent.Used used && used.usage().estimated());
  }

  @Test
  void aLegacyPeerIsDetectedAndItsChunksAreJoined() {
    card(true);
    replies.put(
        "tasks/sendSubscribe",
        """
        id: 1
        data: {'result':{'id':'t','artifact':{'index':0,'parts':[{'type':'text','text':'the '}]}}}

        : keep-alive

        data:{'result':{'id':'t','artifact':{'index':0,'append':true,
        data: 'parts':[{'type':'text','text':'answer'}]}}}\r\r\
        data: {'result':{'id':'t','status':{'state':'completed','timestamp':'2026-01-02T03:04:05.1'},'final':true}}

        ...""");

    assertThat(turn(null)).isEqualTo(new Finished("the answer", null, 0));
  }

  @Test
  void aStreamThatEndsEarlyIsFollowedByPolling() {
    card(true);
    replies.putAll(Map.of("message/stream", "data: " + WORKING + "\n\n", "tasks/get", DONE));

    assertThat(turn(null)).isEqualTo(new Finished("the answer", null, 0));
  }

  @Test
  void theHttpBindingAndAnApiKeyAreUsedIfThePeerOffersOnlyThose() {
    replies.put(
        "/.well-known/agent-card.json",
        "{'supportedInterfaces':[{'url':'"
            + url.replace("127.0.0.1", "0.0.0.0")
            + "/v','protocolBinding':'HTTP+JSON','protocolVersion':'1.0'}],"
            + "'securitySchemes':{'k':{'apiKeySecurityScheme':{'location':'header','name':'X-Api-Key'}}}}");
    replies.put(
        "/v/message:send", "{'message':{'role':'ROLE_AGENT','parts':[{'text':'at once'}]}}");

    assertThat(turn(null)).isEqualTo(new Finished("at once", null, 0));
    assertThat(requests.getLast()).contains("X-api-key=[secret]", "A2a-version=[1.0]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'error':{'code':-32603,'message':'no capacity'}} | CRASHED | error -32603: no capacity
      <html> | CRASHED | its reply is not JSON
      {'result':{'id':'t','status':'fine'}} | CRASHED | status must be an object
      {'result':7} | CRASHED | the result must be an object
      `data: nonsense\\n\\n` | CRASHED | an event is not JSON
      data: | CRASHED | neither a task nor an answer
      {'result':{'id':'t','status':{'state':'failed','message':{'parts':[{'text':'disk full'}]}}}} | CRASHED | ended as failed: disk full
      307 | CRASHED | which is not followed
      502 | CRASHED | answered HTTP 502
      {'result':{'id':'t','status':{'state':'rejected'}}} | REFUSED | ended as rejected
          401 | SIGNED_OUT | Check the credential
      429 | RATE_LIMITED | HTTP 429
      """)
  void aBadAnswerFailsTheTurnWithItsReason(String reply, Failure failure, String words) {
    card(true);
    replies.put("message/stream", reply.replace("\\n", "\n"));

    assertThat(turn(null))
        .isInstanceOfSatisfying(
            Failed.class,
            failed -> {
              assertThat(failed.failure()).isEqualTo(failure);
              assertThat(failed.detail()).contains(words);
            });
    assertThat(requests).noneMatch(request -> request.startsWith("/elsewhere"));
  }

  @Test
  void aCardCannotSendTheCredentialElsewhere() throws IOException {
    try (var other = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      replies.put(
          "/.well-known/agent.json", "{'url':'http://127.0.0.1:" + other.getLocalPort() + "/rpc'}");

      assertThat(((Failed) turn(null)).detail()).contains("points to another server");
    }
  }

  @Test
  void anUnreachablePeerIsReported() {
    server.stop(0);

    assertThat(((Failed) turn(null)).detail()).contains("nothing accepts connections");
  }

  @Test
  void aQuestionBlocksAndItsAnswerGoesToTheSameTask() {
    replies.put(
        "message/send",
        "{'result':{'id':'t','contextId':'c','status':{'state':'input-required','message':{'role':'agent','parts':[{'text':'Which one?'}]}}}}");
    var question = (Finished) turn(null);
    replies.put("message/send", DONE);

    turn(question.conversation());

    assertThat(question.message())
        .startsWith("Which one?")
        .endsWith("{\"status\":\"blocked\"}\n```");
    assertThat(requests.getLast()).contains("\"taskId\":\"t\"", "\"contextId\":\"c\"");
  }

  @Test
  void closingEndsASilentStreamAndCancelsTheTask() {
    card(true);
    replies.put(
        "message/stream",
        "data: {'result':{'id':'t','status':{'state':'working','message':{'parts':[{'text':'busy'}]}}}}\n\n...");
    Agent agent = agent(null);
    CompletableFuture<TurnResult> result =
        CompletableFuture.supplyAsync(
            () -> agent.run(new Turn(1, "x", Map.of()), events::add), Thread::startVirtualThread);
    await().until(() -> !events.isEmpty());

    agent.close();

    assertThat(result.join()).isInstanceOf(Failed.class);
    assertThat(events.getLast())
        .as("what was spent is not free")
        .isInstanceOfSatisfying(
            AgentEvent.Used.class, used -> assertThat(used.usage().costUsd()).isNull());
    assertThat(requests)
        .anyMatch(
            request -> request.startsWith("tasks/cancel") && request.contains("\"id\":\"t\""));
  }

  @Test
  void pollingContinuesAfterAGatewayError() {
    replies.putAll(
        Map.of(
            "message/send", WORKING, "tasks/get", "{'error':{'code':503,'message':'restarting'}}"));
    CompletableFuture<TurnResult> result =
        CompletableFuture.supplyAsync(() -> turn(null), Thread::startVirtualThread);
    await()
        .until(
            () -> requests.stream().filter(request -> request.startsWith("tasks/get")).count() > 1);

    replies.put("tasks/get", DONE);

    assertThat(result.join()).isEqualTo(new Finished("the answer", null, 0));
  }

  @Test
  void aFollowUpIsNotAnsweredWithItsOldQuestion() {
    replies.putAll(
        Map.of(
            "message/send",
            "{'result':{'id':'t','status':{'state':'input-required'}}}",
            "tasks/get",
            DONE));

    assertThat(turn(turn(null).conversation())).isEqualTo(new Finished("the answer", null, 0));
  }

  @Test
  void textThatComesWithAFileIsKept() {
    replies.put(
        "message/send",
        "{'result':{'id':'t','status':{'state':'completed','message':{'parts':[{'text':'See it.'}]}},'artifacts':[{'parts':[{'raw':'','filename':'r'}]}]}}");

    assertThat(((Finished) turn(null)).message()).isEqualTo("[the file r]\n\nSee it.");
  }
}
