package dev.rallish.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.client.DaemonConnector;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.front.Front;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Ui;
import dev.rallish.contract.Health;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.Daemon;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs, inside the daemon, a command line that the {@link Front} has sent. */
record ForwardedCommands(Invocation host) implements Daemon.Commands {
  private static final int FIELDS_BEFORE_VARIABLES = 4;
  private static final int FIELDS_BEFORE_ARGS = FIELDS_BEFORE_VARIABLES + Front.VARIABLES.size();

  @Override
  public byte[] run(Health daemon, byte[] request) throws IOException {
    List<String> fields = List.of(new String(request, UTF_8).split("\0", -1));
    List<String> args =
        fields.subList(Math.min(FIELDS_BEFORE_ARGS, fields.size() - 1), fields.size() - 1);
    if (!Front.forwards(args) || !daemon.version().endsWith("+" + fields.getFirst())) {
      throw Refusal.notNow(
          "this daemon does not run that command line", "Use the rallish command.");
    }
    var answer = new ByteArrayOutputStream();
    var frames = new DataOutputStream(answer);
    String terminals = fields.get(2);
    var program =
        new Invocation.Program(fields.get(3), host.program().launcher(), List::of, Map.of());
    var variables = new HashMap<String, String>();
    Front.VARIABLES.forEach(
        name -> variables.put(name, fields.get(FIELDS_BEFORE_VARIABLES + variables.size())));
    var invocation =
        new Invocation(
            args,
            Path.of(fields.get(1)),
            variables,
            new Invocation.Streams(
                InputStream.nullInputStream(),
                framed(Front.OUT, frames),
                framed(Front.ERR, frames),
                false,
                terminals.contains("1"),
                terminals.contains("2")),
            program,
            (_, _) -> {});
    int code =
        Rallish.run(
            new CommandContext(
                invocation, new Ui(invocation), new DaemonConnector(host.home(), program, daemon)));
    frames.writeByte(Front.EXIT);
    frames.writeInt(code);
    return answer.toByteArray();
  }

  private static PrintStream framed(int kind, DataOutputStream frames) {
    return new PrintStream(
        new OutputStream() {
          @Override
          public void write(int single) throws IOException {
            write(new byte[] {(byte) single}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            frames.writeByte(kind);
            frames.writeInt(length);
            frames.write(bytes, offset, length);
          }
        },
        false,
        UTF_8);
  }
}
