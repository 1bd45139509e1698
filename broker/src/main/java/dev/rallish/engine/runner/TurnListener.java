package dev.rallish.engine.runner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.adapters.AgentEvent;
import dev.rallish.contract.Output;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;

/**
 * Handles one attempt's events. Usage and denials go to the log. Output goes to listeners and to a
 * file.
 */
final class TurnListener implements Consumer<AgentEvent>, AutoCloseable {
  private static final long MAX_FILE_CHARS = 2 << 20;
  private static final int MAX_PIECE_CHARS = 4_000;
  private static final int MAX_CALL_CHARS = 300;
  private static final int MAX_LOGGED = 50;

  private final StepContext context;
  private final int turn;
  private final String role;
  private final UsageMeter meter;
  private final ToolApprovals approvals;
  private final Redactor.Chunks text;
  private final Writer file;
  private long written;
  private int logged;
  private boolean closed;

  TurnListener(StepContext context, Session session) throws IOException {
    this.context = context;
    this.turn = session.baton().turn();
    this.role = session.baton().holder();
    this.meter = new UsageMeter(context, session.engine(role));
    this.text = context.redactor().chunks();
    this.approvals = new ToolApprovals(context);
    Path path = context.log().folder().output(turn);
    Files.createDirectories(requireNonNull(path.getParent()));
    this.file =
        new OutputStreamWriter(
            Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND),
            UTF_8);
  }

  @Override
  public synchronized void accept(AgentEvent event) {
    if (closed) {
      return;
    }
    switch (event) {
      case AgentEvent.Used used -> meter.record(used);
      case AgentEvent.Text piece -> {
        // Output beyond the file's limit is dropped: nobody reads that much, and it would slow down
        // other sessions.
        if (written < MAX_FILE_CHARS) {
          show(Output.Kind.TEXT, text.next(piece.text()));
        }
      }
      case AgentEvent.Tool tool -> {
        show(Output.Kind.TEXT, text.flush());
        show(Output.Kind.TOOL, line(tool.call()));
      }
      case AgentEvent.Denied denied -> log(new Command.ReportDenial(line(denied.call())));
      case AgentEvent.Approval approval ->
          approvals.ask(
              Clip.line(context.redactor().redact(approval.call()), MAX_PIECE_CHARS),
              approval.answer());
      case AgentEvent.Notice notice -> log(new Command.Notify(line(notice.text())));
      default -> {}
    }
  }

  private String line(String raw) {
    return Clip.line(context.redactor().redact(raw), MAX_CALL_CHARS);
  }

  private void log(Command command) {
    if (++logged <= MAX_LOGGED) {
      context.log().submit(command);
    }
  }

  private void show(Output.Kind kind, String piece) {
    if (piece.isEmpty()) {
      return;
    }
    context.log().publish(new Output(turn, role, kind, Clip.tail(piece, MAX_PIECE_CHARS)));
    if (written < MAX_FILE_CHARS) {
      String kept =
          kind == Output.Kind.TOOL
              ? "[" + piece + "]\n"
              : Clip.head(piece, (int) (MAX_FILE_CHARS - written));
      written += Math.max(kept.length(), piece.length());
      try {
        file.append(kept).flush();
      } catch (IOException e) {
        // The file is optional. If the disk is full, the log will say so.
        written = MAX_FILE_CHARS;
      }
    }
  }

  @Override
  public void close() {
    approvals.close();
    closeFile();
  }

  private synchronized void closeFile() {
    show(Output.Kind.TEXT, text.flush());
    closed = true;
    try {
      file.close();
    } catch (IOException e) {
      // The file is optional.
    }
  }
}
