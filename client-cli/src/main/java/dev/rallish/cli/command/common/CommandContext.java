package dev.rallish.cli.command.common;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.client.DaemonConnector;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Ui;
import dev.rallish.daemon.SharedComponents;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.daemon.setup.SetupUser;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.project.Projects;
import java.io.IOException;
import java.nio.file.Path;

/** What every command works with. */
public record CommandContext(Invocation invocation, Ui ui, DaemonConnector connector) {

  public static CommandContext of(Invocation invocation) {
    return new CommandContext(
        invocation,
        new Ui(invocation),
        new DaemonConnector(invocation.home(), invocation.program()));
  }

  /** Connects for existing work, which a busy daemon of another version can still serve. */
  public BrokerClient broker() throws IOException {
    return connector.connect(busy -> ui.err().printError(Mark.WARNING, busy));
  }

  /** Connects for new work, which must not silently run on another version of rallish. */
  public BrokerClient brokerOfThisVersion() throws IOException {
    return connector.connect(
        busy -> {
          throw busy;
        });
  }

  public Setup setup() {
    return SharedComponents.setup(
        new SetupUser(
            invocation.environment(), invocation.home(), invocation.program().launcher()));
  }

  /** The argument itself or, for "-", the text on stdin without trailing white space. */
  public String text(String typed, int maxChars) throws IOException {
    return typed.equals("-") ? read(typed, 4 * maxChars).stripTrailing() : typed;
  }

  public Projects projects() {
    return new Projects(connector.home());
  }

  /** Resolves a path or a project name to a folder. */
  public Path repo(String typed) {
    return projects().resolveRepo(invocation.cwd(), typed);
  }

  public Path path(String typed) {
    return invocation.cwd().resolve(typed);
  }

  /** The text of a file, or of stdin for a dash. */
  public String read(String file, int maxBytes) throws IOException {
    return file.equals("-")
        ? TextFile.read(invocation.streams().in(), "stdin", maxBytes)
        : TextFile.read(path(file), maxBytes);
  }
}
