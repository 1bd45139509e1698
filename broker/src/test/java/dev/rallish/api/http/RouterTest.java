package dev.rallish.api.http;

import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static java.net.http.HttpRequest.BodyPublishers.ofString;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.SignIn;
import dev.rallish.engine.service.Caller;
import java.net.http.HttpResponse;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouterTest {
  private static final String TEXT = "text/plain";
  private static final QueryParameter<Optional<Integer>> COUNT = QueryParameter.number("count");

  @AutoClose
  private static final LoopbackServer SERVER =
      new LoopbackServer(
          get("/caller", RouteAccess.CALLER, "").text(TEXT, _ -> "served"),
          get("/owner", RouteAccess.OWNER, "").text(TEXT, _ -> "served"),
          get("/socket", RouteAccess.SOCKET, "").alsoServing("/socket/*").text(TEXT, _ -> "served"),
          post("/any", RouteAccess.CALLER, "").withAnyMethod().text(TEXT, _ -> "served"),
          post("/echo", RouteAccess.CALLER, "")
              .status(201)
              .body(SignIn.class)
              .json(SignIn.class, (_, body) -> body),
          get("/declared", RouteAccess.CALLER, "")
              .query(COUNT)
              .text(TEXT, x -> "count " + x.get(COUNT).orElse(0)),
          get("/undeclared", RouteAccess.CALLER, "")
              .text(TEXT, x -> "count " + x.get(COUNT).orElse(0)));

  @ParameterizedTest
  @CsvSource({
    "/caller, REMOTE, 200",
    "/owner, REMOTE, 403",
    "/owner, DASHBOARD, 200",
    "/owner, LOCAL, 200",
    "/socket, REMOTE, 403",
    "/socket, DASHBOARD, 403",
    "/socket, LOCAL, 200",
    "/socket/below, DASHBOARD, 403",
    "/socket/below, LOCAL, 200"
  })
  void theDeclaredAccessIsEnforced(String path, Caller caller, int status) throws Exception {
    var request = SERVER.request(path).header(LoopbackServer.CALLER_HEADER, caller.name());

    assertThat(SERVER.send(request).statusCode()).isEqualTo(status);
  }

  @Test
  void theDeclaredBodyIsParsedAndTheDeclaredStatusIsSent() throws Exception {
    HttpResponse<String> answer =
        SERVER.send(SERVER.request("/echo").POST(ofString("{\"code\":\"x\"}")));

    assertThat(answer.statusCode()).isEqualTo(201);
    assertThat(answer.body()).contains("\"code\":\"x\"");
    assertThat(SERVER.send(SERVER.request("/echo").POST(ofString("{"))).statusCode())
        .isEqualTo(400);
  }

  @Test
  void aHandlerCanReadOnlyTheParametersThatItsRouteDeclares() throws Exception {
    assertThat(SERVER.send(SERVER.request("/declared?count=3")).body()).isEqualTo("count 3");
    assertThat(SERVER.send(SERVER.request("/declared?count=x")).statusCode()).isEqualTo(400);
    assertThat(SERVER.send(SERVER.request("/undeclared?count=3")).statusCode()).isEqualTo(500);
  }

  @Test
  void anotherMethodIsServedOnlyWhereThatIsDeclared() throws Exception {
    assertThat(SERVER.send(SERVER.request("/any").DELETE()).body()).isEqualTo("served");
    assertThat(SERVER.send(SERVER.request("/caller").DELETE()).body())
        .contains("there is no route DELETE /caller");
  }
}
