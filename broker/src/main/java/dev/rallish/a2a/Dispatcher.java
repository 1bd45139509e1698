package dev.rallish.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.googlecode.jsonrpc4j.ErrorResolver;
import com.googlecode.jsonrpc4j.JsonRpcBasicServer;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Takes one call through jsonrpc4j, with its params and its result handed over and not copied. */
final class Dispatcher extends JsonRpcBasicServer {
  private static final ObjectMapper NO_COPIES =
      new ObjectMapper() {
        @Override
        @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
        public <T extends JsonNode> T valueToTree(@Nullable Object value) {
          return value instanceof JsonNode tree ? (T) tree : super.valueToTree(value);
        }
      };

  private @Nullable Throwable thrown;

  Dispatcher(RpcMethods methods) {
    super(NO_COPIES, methods);
    setShouldLogInvocationErrors(false);
    setErrorResolver(
        (failure, _, _) -> {
          thrown = failure;
          return ErrorResolver.JsonError.INTERNAL_ERROR;
        });
  }

  JsonNode call(String method, Fields params) throws IOException {
    ObjectNode call = Encoder.object().put("jsonrpc", "2.0").put("id", 1).put("method", method);
    call.putArray("params").addPOJO(params);
    JsonNode reply = handleJsonNodeRequest(call).getResponse();
    if (reply.has("error")) {
      throw thrown == null ? Fault.invalid("The params cannot be read.") : Faults.of(thrown);
    }
    return reply.path("result");
  }
}
