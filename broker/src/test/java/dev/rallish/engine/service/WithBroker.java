package dev.rallish.engine.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TurnRequest;
import dev.rallish.daemon.ScriptedRuntime;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.SessionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The base class of tests that run a whole broker in process. */
public abstract class WithBroker {
  protected TestBroker broker;

  /** A folder outside git, where sessions are cheap because they have no checkpoints. */
  protected Path plain;

  @TempDir private Path temporary;

  @BeforeEach
  final void startBroker() throws IOException {
    broker = new TestBroker(temporary);
    plain = Files.createDirectory(broker.root.resolve("plain"));
  }

  @AfterEach
  final void stopBroker() {
    broker.close();
  }

  protected final Sessions sessions() {
    return broker.sessions();
  }

  protected final void config(String yaml) throws IOException {
    broker.write("home/config.yaml", yaml);
  }

  /** Writes the preset: one role, "solo", works until it reports that it is done. */
  protected final void solo(ScriptedRuntime.Script script, String... more) throws IOException {
    broker.preset(
        "exit_when: [agent_done]\nroles: [%s]\n%s"
            .formatted(broker.role("solo", script), String.join("\n", more)));
  }

  /** A role with more keys than {@link TestBroker#role} gives it. */
  protected final String role(String id, String keys, ScriptedRuntime.Script script) {
    return broker.role(id, script).replace("}", ", " + keys + "}");
  }

  protected final StartRequest.Builder request() {
    return broker.request().repo(plain.toString());
  }

  protected final SessionLog start() throws IOException {
    return broker.start(request());
  }

  protected final SessionView run() throws IOException {
    return broker.finish(start());
  }

  protected final SessionLog startRally() throws IOException {
    return broker.start(StartRequest.builder().participants(List.of("a", "b")));
  }

  protected final SessionView resume(SessionLog log, Budget budget) {
    sessions().resume(log.session().id(), new ResumeRequest(budget, null, null), Caller.LOCAL);
    return broker.finish(log);
  }

  protected final void awaitCalls(String script, int count) {
    TestBroker.until(() -> broker.agents.calls(script).size() >= count);
  }

  protected static void awaitWaiting(SessionLog log, SessionView.WaitingFor reason) {
    TestBroker.until(() -> log.view().waitingFor() == reason);
  }

  protected static TurnRequest turn(String as, String summary) {
    return new TurnRequest(as, null, null, summary, null, null, null, null);
  }

  protected static Budget turns(long most) {
    return new Budget(most, null, null, null, null);
  }

  /** "running", or the state and the reason. */
  protected static String outcome(SessionView view) {
    return Json.word(view.state()) + (view.reason() == null ? "" : " " + Json.word(view.reason()));
  }

  protected static <E extends Event> List<E> events(SessionLog log, Class<E> type) {
    var found = new ArrayList<Event>();
    log.replay((_, event, _) -> found.add(event));
    return found.stream().filter(type::isInstance).map(type::cast).toList();
  }

  protected static List<String> notices(SessionLog log) {
    return events(log, Event.Noticed.class).stream().map(Event.Noticed::text).toList();
  }

  protected static void assertRefused(Refusal.Kind kind, String words, ThrowingCallable action) {
    assertThatThrownBy(action)
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(kind));
  }
}
