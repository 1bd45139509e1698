package dev.rallish.engine.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.fuzz.Input;
import java.nio.file.Path;

public final class LogProperties {
  private LogProperties() {}

  public static void aLogOpensOrIsRefusedWithItsLine(Input input) {
    var replay = new Replay(Path.of("log.jsonl"), (_, _, _) -> {});
    int number = 0;
    for (String line : input.text().lines().toList()) {
      number++;
      try {
        replay.accept(line);
      } catch (Refusal e) {
        assertThat(e).hasMessageStartingWith("log.jsonl:" + number + ": ");
        return;
      }
      LogEntry entry = LogEntry.parse(line);
      assertThat(LogEntry.parse(entry.toJson())).isEqualTo(entry);
      assertThat(replay.session()).isPresent();
    }
  }
}
