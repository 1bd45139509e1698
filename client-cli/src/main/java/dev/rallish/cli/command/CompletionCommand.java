package dev.rallish.cli.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;

@Command(
    name = "completion",
    description = "Print a completion script for your shell.",
    footer = {
      "Example: rallish completion bash",
      "Load it with: source <(rallish completion bash). In fish: rallish completion fish | source"
    })
final class CompletionCommand extends Action {
  enum Shell {
    BASH,
    ZSH,
    FISH
  }

  @Parameters(
      paramLabel = "SHELL",
      arity = "0..1",
      description = "bash, zsh or fish. Default: your SHELL.")
  @Nullable Shell shell;

  @Override
  protected int run(CommandContext context) {
    CommandSpec root = requireNonNull(spec).root();
    boolean fish =
        shell == null
            ? context.invocation().environment().getOrDefault("SHELL", "").endsWith("fish")
            : shell == Shell.FISH;
    // The bash script also works in zsh.
    String script =
        fish
            ? fish(root, "true").collect(joining("\n"))
            : AutoComplete.bash(root.name(), root.commandLine());
    return printResult(context, Map.of("script", script), out -> out.plain(script));
  }

  private static Stream<String> fish(CommandSpec command, String inside) {
    String names = String.join(" ", command.subcommands().keySet());
    String here =
        inside + (names.isEmpty() ? "" : "; and not __fish_seen_subcommand_from " + names);
    Stream<String> options =
        command.options().stream()
            .map(
                option ->
                    rule(
                        here,
                        "-l "
                            + option.longestName().substring(2)
                            + (option.arity().max() > 0 ? " -r" : ""),
                        option.description()));
    Stream<String> commands =
        command.subcommands().values().stream()
            .map(CommandLine::getCommandSpec)
            .flatMap(
                sub ->
                    Stream.concat(
                        Stream.of(
                            rule(here, "-f -a " + sub.name(), sub.usageMessage().description())),
                        fish(sub, inside + "; and __fish_seen_subcommand_from " + sub.name())));
    return Stream.concat(options, commands);
  }

  private static String rule(String condition, String what, String[] description) {
    return "complete -c rallish -n '"
        + condition
        + "' "
        + what
        + " -d '"
        + String.join(" ", description).replace("\\", "\\\\").replace("'", "\\'")
        + "'";
  }
}
