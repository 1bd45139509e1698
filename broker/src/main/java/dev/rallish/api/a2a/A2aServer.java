package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.service.History;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.ConfigFile;
import java.io.IOException;
import java.util.Map;

/** The A2A agent. A web server calls it from its routes. */
public final class A2aServer implements AutoCloseable {
  private final Results results;
  private final Pushes pushes;
  private final Tasks tasks;
  private final Cards cards;

  /**
   * Details of the HTTP request.
   *
   * @param endpoint the address at which the caller reaches this agent
   * @param version the request's A2A-Version, or empty
   */
  public record Call(String endpoint, String version) {}

  public A2aServer(Sessions sessions, History history, Presets presets, ConfigFile config) {
    this.results = new Results(history);
    this.pushes = new Pushes(config, results);
    this.tasks = new Tasks(sessions, config, results, pushes);
    this.cards = new Cards(config, presets);
  }

  /**
   * A client that declares 1.0 gets a card for that version only. Other clients get a card for all
   * three versions.
   */
  public JsonNode card(Call call) {
    return cards.card(
        call.endpoint(),
        Dialect.ofVersion(call.version()).filter(Dialect.V1::equals).isPresent(),
        false);
  }

  public Response jsonRpc(Call call, byte[] body) throws IOException {
    return new JsonRpc(() -> operations(call)).handle(body);
  }

  public Response rest(
      Call call, String method, String path, Map<String, String> query, byte[] body) {
    return new Rest(() -> operations(call)).handle(method, path, query, body);
  }

  /** Call this whenever a session starts to run, so that the task's webhooks get its updates. */
  public void running(SessionLog log) {
    if (!log.session().plan().labels().isEmpty()) {
      pushes.watch(log);
    }
  }

  private Operations operations(Call call) {
    return new Operations(tasks, results, pushes, cards, call.endpoint(), call.version());
  }

  @Override
  public void close() {
    pushes.close();
  }
}
