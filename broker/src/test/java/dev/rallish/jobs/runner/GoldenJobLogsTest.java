package dev.rallish.jobs.runner;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.Next;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GoldenJobLogsTest extends WithJobs {
  private static final Path GOLDEN = Path.of("src/test/resources/golden/1/job-logs");

  @Test
  void everyStoredLogOpensAndLosesNoKeyInReading() throws IOException {
    var kinds = new HashSet<String>();
    JobFormat format = jobs().format();
    for (File file : GOLDEN.toFile().listFiles((_, name) -> !name.equals("log.jsonl"))) {
      Job job = null;
      for (String text : Files.readAllLines(file.toPath())) {
        JsonNode stored = Json.read(text, JsonNode.class);
        JobEvent event = format.eventIn(stored, job);
        job = format.apply(job, text);
        assertContains(
            Json.read(format.write(job.seq(), job.updatedAt(), event), JsonNode.class),
            stored,
            text);
      }
      kinds.add(new JobHistory(jobs()).view(job).kind());
      assertThat(job.kind().next(job)).isInstanceOf(Next.End.class);
    }
    assertThat(kinds)
        .containsExactlyInAnyOrder(
            "board_run", "issue", "pull_request", "plan", "pitch", "ceremonies", "eval");
  }

  /** Later versions may write more keys. */
  private static void assertContains(JsonNode written, JsonNode stored, String line) {
    if (stored.isObject()) {
      stored.forEachEntry((key, value) -> assertContains(written.path(key), value, line));
    } else if (stored.isArray()) {
      assertThat(written.size()).as(line).isEqualTo(stored.size());
      IntStream.range(0, stored.size())
          .forEach(i -> assertContains(written.get(i), stored.get(i), line));
    } else {
      assertThat(written).as(line).isEqualTo(stored);
    }
  }
}
