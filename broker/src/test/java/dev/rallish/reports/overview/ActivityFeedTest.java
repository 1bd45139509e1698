package dev.rallish.reports.overview;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Output;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ActivityFeedTest {
  private final ActivityFeed feed = new ActivityFeed();

  private Optional<String> after(Output.Kind kind, String text) {
    feed.onOutput("s", new Output(1, "a", kind, text));
    return feed.latestOutput("s");
  }

  @Test
  void theLatestOutputIsTheLastLineOrToolCallAndNeverTheReport() {
    assertThat(after(Output.Kind.TEXT, "First.\nRead")).contains("Read");
    assertThat(after(Output.Kind.TEXT, "ing on")).contains("Reading on");
    assertThat(after(Output.Kind.TOOL, "Bash: ls")).contains("Bash: ls");
    assertThat(after(Output.Kind.TEXT, "\n")).contains("Bash: ls");
    assertThat(after(Output.Kind.TEXT, "Done.\n```rallish\n{}")).contains("Done.");
  }
}
