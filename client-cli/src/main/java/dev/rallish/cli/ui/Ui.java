package dev.rallish.cli.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.Map;

/** The two output streams: stdout for data, and stderr for progress and errors. */
public final class Ui {
  private final Invocation.Streams streams;
  private final Printer out;
  private final Printer err;

  public Ui(Invocation invocation) {
    this.streams = invocation.streams();
    Map<String, String> environment = invocation.environment();
    boolean fancy =
        streams.outIsTerminal()
            && streams.errIsTerminal()
            && environment.getOrDefault("NO_COLOR", "").isEmpty()
            && !"dumb".equals(environment.get("TERM"));
    this.out = new Printer(streams.out(), fancy, invocation.program().name());
    this.err = new Printer(streams.err(), fancy, invocation.program().name());
  }

  public Printer out() {
    return out;
  }

  public Printer err() {
    return err;
  }

  public boolean fancy() {
    return out.fancy();
  }

  public void json(Object value) {
    out.print(Json.write(value) + "\n");
  }

  /**
   * Where a diff goes: byte for byte to a pipe, so that git can apply it, and made safe for a
   * terminal.
   */
  public OutputStream diff() {
    return streams.outIsTerminal() ? new DiffPainter(out) : streams.out();
  }

  public boolean canAsk() {
    return streams.inIsTerminal() && streams.errIsTerminal();
  }

  public Prompter prompter() throws IOException {
    return new Prompter(err, streams.in());
  }

  /** Asks a yes-or-no question. Without a terminal it refuses, and does not wait. */
  public boolean confirm(String question) throws IOException {
    if (!streams.inIsTerminal()) {
      throw Refusal.invalid("there is no terminal to ask: " + question, "Add --yes to continue.");
    }
    err.print(err.format(Mark.HEAD, question + " [y/N]").stripTrailing() + " ");
    String answer = new BufferedReader(new InputStreamReader(streams.in(), UTF_8)).readLine();
    return answer != null && answer.strip().matches("(?i)y|yes");
  }
}
