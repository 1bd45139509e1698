package dev.rallish.api.a2a;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.Reply;
import dev.rallish.adapters.a2a.wire.Decoder;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.fuzz.Input;
import java.util.Optional;
import java.util.function.Supplier;

public final class RequestProperties {
  private RequestProperties() {}

  /** An older dialect cannot say all, so what must survive is what it wrote the first time. */
  public static void anUpdateSurvivesEveryDialect(Input input) {
    for (JsonNode json : input.objects()) {
      read(() -> Decoder.update(json)).ifPresent(RequestProperties::survives);
    }
  }

  private static void survives(Update update) {
    for (Dialect dialect : Dialect.values()) {
      var encoder = new Encoder(dialect);
      JsonNode written = encoder.result(update);
      Update back = Decoder.update(written);
      assertThat(back).hasSameClassAs(update);
      assertThat((Object) encoder.result(back)).isEqualTo(written);
      if (dialect == Dialect.V1 && update instanceof Update.Task task) {
        assertThat(new Reply((Update.Task) back).text()).isEqualTo(new Reply(task).text());
      }
    }
  }

  public static void aRequestIsReadOrIsAFault(Input input) {
    for (JsonNode json : input.objects()) {
      var params = new Fields(json);
      read(() -> ListTasksQuery.read(params))
          .ifPresent(query -> assertThat(query.pageSize()).isBetween(1, 100));
      for (Dialect dialect : Dialect.values()) {
        read(() -> SendRequest.read(dialect, params))
            .ifPresent(
                request -> {
                  assertThat(request.message().id()).isNotEmpty();
                  assertThat(request.message().parts()).isNotEmpty();
                  Webhook hook = request.webhook();
                  if (hook != null) {
                    assertThat(hook.url() + hook.token() + hook.scheme() + hook.credentials())
                        .as("what goes into headers")
                        .matches("[ -~]*");
                  }
                });
      }
    }
  }

  private static <T> Optional<T> read(Supplier<T> reader) {
    try {
      return Optional.of(reader.get());
    } catch (Fault e) {
      assertThat(e.kind()).isIn(Fault.Kind.INVALID_PARAMS, Fault.Kind.CONTENT_TYPE_NOT_SUPPORTED);
      return Optional.empty();
    }
  }
}
