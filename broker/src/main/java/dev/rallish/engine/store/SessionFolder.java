package dev.rallish.engine.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.contract.SessionView;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** One session's files. Every file except the log is optional or can be rebuilt. */
public final class SessionFolder {
  private static final Logger LOG = System.getLogger(SessionFolder.class.getName());

  private final Path path;
  private final Path marker;

  /** A stopped session's view, valid while its log has this size. */
  private record Summary(long logBytes, SessionView session) {}

  SessionFolder(Home home, String id) {
    this.path = home.sessions().resolve(id);
    this.marker = home.running().resolve(id);
  }

  public String id() {
    return String.valueOf(path.getFileName());
  }

  public Path path() {
    return path;
  }

  /** What the agent printed during a turn. */
  public Path output(int turn) {
    return path.resolve("turns").resolve(turn + ".txt");
  }

  /** The end of what the agent printed during a turn. */
  public String endOfOutput(int turn, int maxBytes) throws IOException {
    try (InputStream in = Files.newInputStream(output(turn))) {
      in.skipNBytes(Math.max(0, Files.size(output(turn)) - maxBytes));
      return new String(in.readNBytes(maxBytes), UTF_8);
    } catch (NoSuchFileException e) {
      return "";
    }
  }

  /** Files written for the agents to read. */
  public Path agentFiles() {
    return path.resolve("handouts");
  }

  Path log() {
    return path.resolve("log.jsonl");
  }

  void markRunning() throws IOException {
    Files.write(marker, new byte[0]);
  }

  void markStopped(SessionView view, long logBytes) {
    try {
      PrivateFiles.writeCache(
          path.resolve("summary.json"), Json.write(new Summary(logBytes, view)));
      Files.deleteIfExists(marker);
    } catch (IOException e) {
      LOG.log(Level.WARNING, "No summary of {0} was written: {1}", view.id(), e);
    }
  }

  Optional<SessionView> summary() {
    try {
      Summary summary = Json.MAPPER.readValue(path.resolve("summary.json").toFile(), Summary.class);
      return summary.logBytes() == Files.size(log())
          ? Optional.of(summary.session())
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  void delete() throws IOException {
    Files.deleteIfExists(marker);
    try (Stream<Path> walk = Files.walk(path)) {
      for (Path entry : walk.toList().reversed()) {
        Files.delete(entry);
      }
    }
  }
}
