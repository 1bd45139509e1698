package dev.rallish.cli.command.setup;

import dev.rallish.adapters.process.Executables;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.Prompter;
import dev.rallish.contract.Health;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.CodingTool;
import dev.rallish.daemon.setup.McpRegistrations;
import dev.rallish.daemon.setup.Setup;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.config.ConfigEditor;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bootstrap",
    description = "Install the skill, answer three questions, and check the daemon.",
    footer = "Example: rallish bootstrap --yes")
public final class BootstrapCommand extends Action {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask: keep the current settings, and register the MCP server.")
  boolean yes;

  private record Answers(String runtime, String waitMode, boolean mcp) {}

  record Result(
      List<Addon> skills, List<Addon> mcp, String runtime, String waitMode, Health daemon) {}

  @Override
  protected int run(CommandContext context) throws IOException {
    Printer printer = json ? context.ui().err() : context.ui().out();
    try (Setup setup = context.setup()) {
      ConfigEditor config = setup.config();
      var current =
          new Answers(
              config.get("runtime").asText(Engine.AUTO), config.get("wait_mode").asText(), true);
      List<Addon> skills = installSkills(setup, printer);
      Answers answers = yes || !context.ui().canAsk() ? current : ask(context, setup, current);
      config.create();
      if (answers.runtime().equals(Engine.AUTO)) {
        config.unset("runtime");
      } else if (!answers.runtime().equals(current.runtime())) {
        config.set("runtime", answers.runtime());
      }
      if (!answers.waitMode().equals(current.waitMode())) {
        config.set("wait_mode", answers.waitMode());
      }
      printer.say(
          Mark.OK, "Config: runtime " + answers.runtime() + ", wait_mode " + answers.waitMode());
      List<Addon> mcp = answers.mcp() ? register(setup.registrations(), printer) : List.of();
      Health daemon = context.broker().health();
      printer.say(Mark.OK, "Daemon: running, on port " + daemon.port());
      if (Executables.find(
              "rallish", context.invocation().environment(), context.invocation().cwd())
          .isEmpty()) {
        printer.say(
            Mark.WARNING,
            "rallish is not on PATH, so agents without MCP will ask before each command.");
        printer.say(
            Mark.NEXT,
            "ln -s " + Words.quoted(setup.user().launcher().toString()) + " ~/.local/bin/");
      }
      printer.hint("Restart your agents, and say \"let's serve\" to one of them.");
      return printResult(
          context, new Result(skills, mcp, answers.runtime(), answers.waitMode(), daemon), _ -> {});
    }
  }

  private static List<Addon> installSkills(Setup setup, Printer printer) throws IOException {
    var results = new ArrayList<Addon>();
    for (Path folder : setup.skills().defaultFolders()) {
      Addon result = setup.skills().install(folder, false);
      String place = setup.user().displayPath(Path.of(result.path()));
      boolean edited = result.state() == Addon.InstallState.EDITED;
      printer.say(
          edited ? Mark.WARNING : Mark.OK,
          "Skill: " + place + (edited ? " has your edits, and was kept" : ""));
      results.add(result);
    }
    return results;
  }

  private static Answers ask(CommandContext context, Setup setup, Answers current)
      throws IOException {
    try (Prompter prompter = context.ui().prompter()) {
      return new Answers(
          prompter.choose(
              "Headless agent?",
              Stream.concat(Stream.of(Engine.AUTO), setup.runtimes().stream()).toList(),
              current.runtime()),
          prompter.choose(
              "Between turns: block for the baton, or yield to you?",
              List.of("block", "yield"),
              current.waitMode()),
          prompter
              .choose("Register the MCP server with your agents?", List.of("yes", "no"), "yes")
              .equals("yes"));
    }
  }

  /** A failure with one tool does not stop the other tools or the rest of the setup. */
  private static List<Addon> register(McpRegistrations registrations, Printer printer) {
    var results = new ArrayList<Addon>();
    var done = new ArrayList<String>();
    var failed = new ArrayList<String>();
    for (CodingTool tool : registrations.installedTools()) {
      try {
        results.add(registrations.register(tool, false));
        (results.getLast().state() == Addon.InstallState.EDITED ? failed : done).add(tool.word());
      } catch (Refusal | IOException e) {
        failed.add(tool.word());
      }
    }
    if (!done.isEmpty()) {
      printer.say(Mark.OK, "MCP: registered with " + Words.list(done, "and"));
    }
    if (!failed.isEmpty()) {
      printer.say(
          Mark.WARNING,
          printer.withProgramName(
              "MCP: not registered with "
                  + Words.list(failed, "or")
                  + ". See why: rallish add mcp"));
    } else if (done.isEmpty()) {
      printer.say(Mark.WARNING, "MCP: no coding agent was found to register with");
    }
    return results;
  }
}
