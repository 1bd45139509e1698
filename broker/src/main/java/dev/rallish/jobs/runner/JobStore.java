package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.journal.Journal;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The jobs' logs: {@code ID.jsonl} for each, and an empty {@code ID.running} beside those that a
 * new daemon must look at.
 */
final class JobStore {
  private static final String LOG = ".jsonl";
  private static final String MARKER = ".running";
  private static final Pattern ID = Pattern.compile("[0-9a-z]{1,12}");

  private final Path folder;
  private final JobFormat format;

  /** A job, and the log to which its next events go. */
  record Opened(Job job, Journal journal) {}

  JobStore(Path folder, JobFormat format) {
    this.folder = folder;
    this.format = format;
  }

  Opened create(JobEvent.Created created, Instant at, List<JobEvent> more) throws IOException {
    PrivateFiles.createFolder(folder);
    markRunning(created.id());
    // Creating the log syncs the folder, and so the marker too.
    Journal journal = Journal.create(log(created.id()));
    var lines = new ArrayList<>(List.of(format.write(1, at, created)));
    Job job = Job.start(created, at);
    for (JobEvent event : more) {
      job = job.apply(event, at);
      lines.add(format.write(job.seq(), at, event));
    }
    journal.append(lines);
    return new Opened(job, journal);
  }

  /**
   * Opens the log of a stopped job. Empty if there is none.
   *
   * @throws Refusal if the log is damaged
   */
  Optional<Opened> open(String id) {
    if (!exists(id)) {
      return Optional.empty();
    }
    var replay = new LineReader(id);
    try {
      Journal journal = Journal.open(log(id), replay);
      return Optional.ofNullable(replay.job).map(job -> new Opened(job, journal));
    } catch (IOException e) {
      throw DiskErrors.refusal(e);
    }
  }

  /** As {@link #open}, but it only reads, so the job may be starting meanwhile. */
  Optional<Job> read(String id) {
    if (!exists(id)) {
      return Optional.empty();
    }
    var replay = new LineReader(id);
    try {
      Journal.openReadOnly(log(id)).read(0, replay);
      return Optional.ofNullable(replay.job);
    } catch (IOException e) {
      throw DiskErrors.refusal(e);
    }
  }

  private final class LineReader implements Consumer<String> {
    private final String id;
    private @Nullable Job job;

    LineReader(String id) {
      this.id = id;
    }

    @Override
    public void accept(String line) {
      try {
        job = format.apply(job, line);
      } catch (IllegalArgumentException e) {
        throw Refusal.failed(
            log(id)
                + ":"
                + (job == null ? 1 : job.seq() + 1)
                + " cannot be read: "
                + e.getMessage(),
            "Its sessions are not affected. Move the file away, and start the work again.");
      }
    }
  }

  boolean exists(String id) {
    return ID.matcher(id).matches() && Files.exists(log(id));
  }

  /** All ids, oldest first. An id is a time in base 36. */
  List<String> ids() {
    return withSuffix(LOG);
  }

  List<String> markedRunning() {
    return withSuffix(MARKER);
  }

  private List<String> withSuffix(String suffix) {
    return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
        .filter(name -> name.endsWith(suffix))
        .map(name -> name.substring(0, name.length() - suffix.length()))
        .filter(ID.asMatchPredicate())
        .sorted(Comparator.comparingLong(id -> Long.parseLong(id, 36)))
        .toList();
  }

  void markRunning(String id) throws IOException {
    try {
      Files.createFile(folder.resolve(id + MARKER));
    } catch (FileAlreadyExistsException e) {
      // The last daemon left it.
    }
  }

  void markEnded(String id) throws IOException {
    Files.deleteIfExists(folder.resolve(id + MARKER));
  }

  void delete(String id) throws IOException {
    Files.deleteIfExists(log(id));
    markEnded(id);
  }

  private Path log(String id) {
    return folder.resolve(id + LOG);
  }
}
