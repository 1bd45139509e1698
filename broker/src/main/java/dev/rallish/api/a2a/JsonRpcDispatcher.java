package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.googlecode.jsonrpc4j.ErrorResolver;
import com.googlecode.jsonrpc4j.JsonRpcBasicServer;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Dispatches one call through jsonrpc4j. */
final class JsonRpcDispatcher extends JsonRpcBasicServer {
  /**
   * Creating a server costs as much as a call, so all calls share one server. It reads the current
   * call from a scoped value.
   */
  private static final JsonRpcDispatcher SERVER = new JsonRpcDispatcher();

  private static final ScopedValue<Call> CALL = ScopedValue.newInstance();

  private record Call(RpcMethods methods, List<Throwable> thrown) {}

  private JsonRpcDispatcher() {
    super(new ObjectMapper(), null, RpcMethods.class);
    setShouldLogInvocationErrors(false);
    setErrorResolver(
        (failure, _, _) -> {
          CALL.get().thrown().add(failure);
          return ErrorResolver.JsonError.INTERNAL_ERROR;
        });
  }

  @Override
  protected Object getHandler(@Nullable String service) {
    return CALL.get().methods();
  }

  static JsonNode call(RpcMethods methods, String method, Fields params) throws IOException {
    ObjectNode request = Encoder.object().put("jsonrpc", "2.0").put("id", 1).put("method", method);
    request.putArray("params").addPOJO(params);
    var thrown = new ArrayList<Throwable>();
    JsonNode reply =
        ScopedValue.where(CALL, new Call(methods, thrown))
            .call(() -> SERVER.handleJsonNodeRequest(request).getResponse());
    if (reply.has("error")) {
      throw thrown.isEmpty()
          ? Fault.invalid("The params cannot be read.")
          : A2aErrors.of(thrown.getFirst());
    }
    return reply.path("result");
  }
}
