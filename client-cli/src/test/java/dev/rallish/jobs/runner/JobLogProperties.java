package dev.rallish.jobs.runner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.fuzz.Input;
import dev.rallish.jobs.boardrun.BoardRunJob;
import dev.rallish.jobs.core.Job;
import java.util.List;

public final class JobLogProperties {
  private JobLogProperties() {}

  public static void aJobLogOpensOrIsRefusedWithAReason(Input input) {
    var format = new JobFormat();
    format.add("board_run", BoardRunJob.class, List.of(BoardRunJob.class));
    Job job = null;
    for (String line : input.text().lines().toList()) {
      long before = job == null ? 0 : job.seq();
      try {
        job = format.apply(job, line);
      } catch (IllegalArgumentException e) {
        assertThat(e.getMessage()).matches("(it|its|a) [a-z ]+");
        return;
      }
      assertThat(job.seq()).isEqualTo(before + 1);
      assertThat(job.state()).isNotNull();
    }
  }
}
