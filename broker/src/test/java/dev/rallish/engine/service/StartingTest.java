package dev.rallish.engine.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.daemon.TestBroker;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartingTest {
  @TempDir Path folder;

  @Test
  void aSessionRunsToItsVerifiedEnd() throws IOException {
    try (var broker = new TestBroker(folder)) {
      broker.preset(
          "exit_when: [tests_pass, agent_done]\ntest_command: sh test.sh\nroles: [%s]"
              .formatted(broker.role("solo", call -> call.write("answer", "42\n").done("Fixed."))));

      SessionView session = broker.finish(broker.start(broker.request()));

      assertThat(session.state()).isEqualTo(State.COMPLETED);
      assertThat(session.verified()).isTrue();
      assertThat(broker.repo.resolve("answer")).hasContent("42");
    }
  }
}
