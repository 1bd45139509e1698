package dev.rallish.cli.command.reports;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.DashboardLayout;
import dev.rallish.cli.ui.DashboardRows;
import dev.rallish.cli.ui.Key;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.Screen;
import dev.rallish.cli.ui.Transcript;
import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.Json;
import dev.rallish.contract.Output;
import dev.rallish.contract.Overview;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.store.LogEntry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jline.utils.AttributedString;
import org.jspecify.annotations.Nullable;

/**
 * The full-screen dashboard. Its own thread reads keys and draws; other threads listen to the
 * daemon.
 */
final class LiveDashboard {
  private static final Duration FRAME = Duration.ofMillis(100);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

  private final CommandContext context;
  private final Printer printer;
  private final @Nullable String project;
  private final CompletableFuture<Integer> exit = new CompletableFuture<>();
  private volatile Overview overview;
  private volatile boolean connected = true;
  private volatile String message = "";
  private volatile @Nullable FollowedSession followedSession;
  private DashboardRows.@Nullable Row selected;
  private int position;
  private int back;

  private record FollowedSession(String title, Transcript transcript) {}

  /** One attempt to listen. */
  private interface StreamReader {
    void read(BrokerClient broker) throws IOException;
  }

  LiveDashboard(CommandContext context, @Nullable String project, Overview first) {
    this.context = context;
    this.printer = context.ui().out();
    this.project = project;
    this.overview = first;
  }

  int run() throws IOException {
    Stream.of("TERM", "INT", "HUP")
        .forEach(
            signal ->
                context
                    .invocation()
                    .signals()
                    .accept(signal, () -> exit.complete(ExitCodes.INTERRUPTED)));
    keepListening(
        () -> true,
        broker -> {
          try {
            broker.streamOverview(
                project,
                latest -> {
                  overview = latest;
                  connected = true;
                  return true;
                });
          } finally {
            connected = false;
          }
        });
    try (var screen = new Screen(printer)) {
      while (!exit.isDone()) {
        Overview now = overview;
        List<DashboardRows.Row> rows = DashboardRows.of(now);
        FollowedSession story = followedSession;
        select(rows);
        String statusLine =
            connected ? message : "The daemon is gone. Waiting for it to come back.";
        screen.draw(
            frames ->
                story == null
                    ? frames.list(now, project != null, rows, position, statusLine, printer)
                    : transcriptFrame(frames, story, statusLine));
        screen.key(FRAME).ifPresent(key -> press(key, rows));
      }
    }
    return exit.join();
  }

  private List<AttributedString> transcriptFrame(
      DashboardLayout frames, FollowedSession story, String statusLine) {
    List<AttributedString> rows = frames.wrapped(story.transcript().lines(), back);
    back = Math.clamp(back, 0, frames.maxScroll(rows));
    return frames.transcript(story.title(), rows, back, statusLine);
  }

  /**
   * The selection stays with its row when rows are added or removed, so that a key never acts on
   * the wrong row.
   */
  private void select(List<DashboardRows.Row> rows) {
    DashboardRows.Row before = selected;
    position =
        IntStream.range(0, rows.size())
            .filter(i -> before != null && rows.get(i).sameAs(before))
            .findFirst()
            .orElse(Math.clamp(position, 0, Math.max(0, rows.size() - 1)));
    selected = rows.isEmpty() ? null : rows.get(position);
  }

  private void press(Key key, List<DashboardRows.Row> rows) {
    message = "";
    FollowedSession story = followedSession;
    switch (key) {
      case LEAVE -> exit.complete(ExitCodes.DONE);
      case INTERRUPT -> exit.complete(ExitCodes.INTERRUPTED);
      case BACK -> followedSession = null;
      case PREVIOUS, NEXT -> {
        int step = key == Key.NEXT ? 1 : -1;
        if (story != null) {
          back = Math.max(0, back - step);
        } else if (!rows.isEmpty()) {
          selected = rows.get(Math.clamp((long) position + step, 0, rows.size() - 1));
        }
      }
      case ENTER ->
          Optional.ofNullable(selected).filter(_ -> story == null).ifPresent(this::follow);
      case CLEAN -> Optional.ofNullable(selected).filter(_ -> story == null).ifPresent(this::clean);
      default -> {}
    }
  }

  private void follow(DashboardRows.Row row) {
    String session = row.session();
    if (session == null) {
      message = row.id() + " has no session to follow.";
      return;
    }
    var story = new FollowedSession(session + "  " + row.title(), new Transcript(printer));
    var lastId = new AtomicReference<>("0");
    followedSession = story;
    back = 0;
    var joined = new AtomicBoolean();
    keepListening(
        () -> story.equals(followedSession),
        broker ->
            broker.events(
                session,
                lastId.get(),
                true,
                event -> {
                  if (event.id() != null) {
                    lastId.set(event.id());
                    LogEntry.parseIfKnown(event.data())
                        .ifPresent(entry -> story.transcript().on(entry.event()));
                  } else if (event.name().equals("output")) {
                    story.transcript().on(Json.read(event.data(), Output.class));
                  } else if (event.name().equals("session")
                      && !joined.getAndSet(true)
                      && Json.read(event.data(), SessionView.class).activity()
                          == SessionView.Activity.TURN) {
                    attempt(current -> story.transcript().printedSoFar(current.output(session)));
                  }
                  return story.equals(followedSession);
                }));
  }

  private void clean(DashboardRows.Row row) {
    if (!row.dispatch()) {
      message = "c removes a dispatch's worktree. Select one first.";
      return;
    }
    Thread.startVirtualThread(
        () ->
            attempt(
                broker -> {
                  CleanResult result =
                      broker
                          .projects()
                          .clean(
                              Path.of(requireNonNull(row.repo())),
                              new CleanRequest(row.id(), false, false));
                  message =
                      result.kept().isEmpty()
                          ? "Removed " + row.id() + "."
                          : "Kept " + row.id() + ": " + result.kept().getFirst().why();
                }));
  }

  /**
   * Listens, and reconnects when the stream ends. It never starts a daemon, because the user may
   * have stopped it on purpose.
   */
  private void keepListening(BooleanSupplier wanted, StreamReader streamReader) {
    Thread.startVirtualThread(
        () -> {
          while (!exit.isDone() && wanted.getAsBoolean()) {
            attempt(streamReader);
            exit.copy().completeOnTimeout(0, RETRY_DELAY.toMillis(), TimeUnit.MILLISECONDS).join();
          }
        });
  }

  private void attempt(StreamReader streamReader) {
    try {
      Optional<BrokerClient> broker = context.connector().running();
      if (broker.isPresent()) {
        streamReader.read(broker.get());
      }
    } catch (IOException | UncheckedIOException e) {
      // The overview's own stream tells the user that the daemon is gone.
    } catch (Refusal e) {
      message = e.getMessage() + ". " + e.hint();
    }
  }
}
