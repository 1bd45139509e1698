package dev.rallish.cli.command.setup;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Prompter;
import dev.rallish.cli.ui.SetupReports;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.Setup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Pick presets to edit, skills and MCP registrations.",
    footer = "Example: rallish add mcp-codex")
public final class AddCommand extends Action {
  @Parameters(
      paramLabel = "NAME",
      completionCandidates = CompletionCandidates.Addons.class,
      description =
          "A name from --list, or skill or mcp for all of that kind. Without a name, you pick from a list.")
  List<String> names = new ArrayList<>();

  @Option(names = "--list", description = "List what can be added.")
  boolean list;

  @Option(
      names = "--force",
      description = "Replace what you have edited, and keep a backup beside it.")
  boolean force;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask. With no name, this only lists.")
  boolean yes;

  @Override
  protected int run(CommandContext context) throws IOException {
    try (Setup setup = context.setup()) {
      if (list || (names.isEmpty() && (yes || !context.ui().canAsk()))) {
        List<Addon> all = setup.addons();
        printResult(context, all, out -> SetupReports.list(out, all));
        context.ui().err().hint("Add one with: rallish add NAME");
        return ExitCodes.DONE;
      }
      List<Addon> wanted =
          (names.isEmpty() ? pick(context, setup) : names)
              .stream().flatMap(name -> setup.named(name).stream()).distinct().toList();
      var results = new ArrayList<Addon>();
      boolean failed = false;
      for (Addon addon : wanted) {
        try {
          results.add(setup.add(addon, force));
        } catch (Refusal e) {
          context.ui().err().printError(Mark.ERROR, e);
          failed = true;
        }
      }
      printResult(
          context,
          results,
          out -> results.forEach(result -> SetupReports.added(out, setup.user(), result)));
      return failed ? ExitCodes.FAILED : ExitCodes.of(results);
    }
  }

  private static List<String> pick(CommandContext context, Setup setup) throws IOException {
    List<Prompter.Item> items = setup.addons().stream().map(SetupReports::item).toList();
    try (Prompter prompter = context.ui().prompter()) {
      return prompter.pick("What should be added?", items);
    }
  }
}
