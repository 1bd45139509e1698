package dev.rallish.jobs.runner;

import dev.rallish.contract.Budget;
import dev.rallish.contract.JobView;
import dev.rallish.daemon.TestBroker;
import dev.rallish.engine.service.WithBroker;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The base of stories about jobs, which a whole broker plays in process. */
@Execution(ExecutionMode.CONCURRENT)
public abstract class WithJobs extends WithBroker {
  protected final JobRunner jobs() {
    return broker.services().jobs();
  }

  /** The latest job of this kind. */
  protected final JobView latest(String kind) {
    return new JobHistory(jobs())
        .list(100).stream().filter(job -> job.kind().equals(kind)).findFirst().orElseThrow();
  }

  protected final JobView awaitEnd(String id) {
    TestBroker.until(() -> jobs().running(id).isEmpty());
    return new JobHistory(jobs()).show(id);
  }

  protected final void awaitAllJobs() {
    TestBroker.until(() -> jobs().running().isEmpty());
  }

  protected final Path logOf(String id) {
    return broker.home.jobs().resolve(id + ".jsonl");
  }

  /** Leaves a job's log with these lines, as a crash would, and starts a new broker. */
  protected final void crash(String id, List<String> lines) throws IOException {
    broker.close();
    Files.write(logOf(id), lines);
    Files.writeString(broker.home.jobs().resolve(id + ".running"), "");
    broker.restart();
  }

  /**
   * Cuts an ended job's log after each event from its last session on, and lets a new broker finish
   * it. The world has by then seen every later step, so each of those is taken twice.
   */
  protected final void afterACrashAtEachEvent(String id, Consumer<JobView> check)
      throws IOException {
    List<String> lines = Files.readAllLines(logOf(id));
    int first =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).contains("\"session_joined\""))
            .max()
            .orElseThrow();
    for (int kept = first + 1; kept < lines.size(); kept++) {
      crash(id, lines.subList(0, kept));
      check.accept(awaitEnd(id));
    }
  }

  protected static Budget dollars(String most) {
    return new Budget(null, null, new BigDecimal(most), null, null);
  }

  /** Gives the repository a team whose members run on these scripts' runtime. */
  protected final void team(String... members) throws IOException {
    var roster =
        new StringBuilder(
            "# Team\n\n## Members\n\n| Name | Role | Charter | Status |\n|--|--|--|--|\n");
    for (String member : members) {
      String folder = member.toLowerCase(Locale.ROOT);
      roster.append(
          "| %s | %1$s | .squad/agents/%s/charter.md | Active |\n".formatted(member, folder));
      broker.write("app/.squad/agents/" + folder + "/charter.md", "# " + member + "\n");
    }
    broker.write("app/.squad/team.md", roster.toString());
    broker.commit("Add a team");
  }

  protected final void ceremonies(String before, String after) throws IOException {
    String form =
        "## %s\n\n| Field | Value |\n|--|--|\n| **Trigger** | auto |\n| **When** | %s |\n| **Facilitator** | lead |\n| **Participants** | lead |\n\nAgenda of %1$s.\n\n";
    broker.write(
        "app/.squad/ceremonies.md",
        form.formatted(before, "before") + form.formatted(after, "after"));
  }
}
