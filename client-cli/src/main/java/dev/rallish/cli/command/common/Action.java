package dev.rallish.cli.command.common;

import static java.util.Objects.requireNonNull;

import dev.rallish.cli.ui.Printer;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that does something, and does not only group subcommands. */
public abstract class Action implements Callable<Integer> {

  @Option(names = "--json", order = 99, description = "Print one JSON value.")
  public boolean json;

  @Spec public @Nullable CommandSpec spec;

  /** The root command, which provides the context to all subcommands. */
  public interface Root {
    CommandContext context();
  }

  protected abstract int run(CommandContext context) throws IOException;

  @Override
  public final Integer call() throws IOException {
    return run(((Root) requireNonNull(spec).root().userObject()).context());
  }

  /** Prints the value as JSON with --json, and otherwise as text. */
  public final int printResult(CommandContext context, Object value, Consumer<Printer> printText) {
    if (json) {
      context.ui().json(value);
    } else {
      printText.accept(context.ui().out());
    }
    return ExitCodes.DONE;
  }
}
