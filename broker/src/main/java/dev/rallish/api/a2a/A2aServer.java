package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.service.SessionHistory;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.ConfigFile;
import java.io.IOException;
import java.util.Map;

/** The A2A agent. A web server calls it from its routes. */
public final class A2aServer implements AutoCloseable {
  private final TaskResults results;
  private final PushSubscriptions pushSubscriptions;
  private final A2aTaskService tasks;
  private final AgentCardBuilder cardBuilder;

  /**
   * Details of the HTTP request.
   *
   * @param endpoint the address at which the caller reaches this agent
   * @param version the request's A2A-Version, or empty
   */
  public record Call(String endpoint, String version) {}

  public A2aServer(Sessions sessions, SessionHistory history, Presets presets, ConfigFile config) {
    this.results = new TaskResults(history);
    this.pushSubscriptions = new PushSubscriptions(config, results);
    this.tasks = new A2aTaskService(sessions, config, results, pushSubscriptions);
    this.cardBuilder = new AgentCardBuilder(config, presets);
  }

  /**
   * A client that declares 1.0 gets a card for that version only. Other clients get a card for all
   * three versions.
   */
  public JsonNode card(Call call) {
    return cardBuilder.card(
        call.endpoint(),
        Dialect.ofVersion(call.version()).filter(Dialect.V1::equals).isPresent(),
        false);
  }

  public A2aResponse jsonRpc(Call call, byte[] body) throws IOException {
    return new JsonRpcBinding(() -> operations(call)).handle(body);
  }

  public A2aResponse rest(
      Call call, String method, String path, Map<String, String> query, byte[] body) {
    return new RestBinding(() -> operations(call)).handle(method, path, query, body);
  }

  /** Call this whenever a session starts to run, so that the task's webhooks get its updates. */
  public void onSessionStart(SessionLog log) {
    if (!log.session().plan().labels().isEmpty()) {
      pushSubscriptions.startNotifiers(log);
    }
  }

  private A2aOperations operations(Call call) {
    return new A2aOperations(
        tasks, results, pushSubscriptions, cardBuilder, call.endpoint(), call.version());
  }

  @Override
  public void close() {
    pushSubscriptions.close();
  }
}
