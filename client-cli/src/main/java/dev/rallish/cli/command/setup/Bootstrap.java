package dev.rallish.cli.command.setup;

import dev.rallish.adapters.process.Executables;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.Context;
import dev.rallish.cli.ui.Asker;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Pane;
import dev.rallish.contract.Health;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.Addon;
import dev.rallish.daemon.setup.Host;
import dev.rallish.daemon.setup.Registrations;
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
public final class Bootstrap extends Action {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask: keep the current settings, and register the MCP server.")
  boolean yes;

  private record Answers(String runtime, String waitMode, boolean mcp) {}

  record Result(
      List<Addon> skills, List<Addon> mcp, String runtime, String waitMode, Health daemon) {}

  @Override
  protected int run(Context context) throws IOException {
    Pane pane = json ? context.ui().err() : context.ui().out();
    try (Setup setup = context.setup()) {
      ConfigEditor config = setup.config();
      var current =
          new Answers(
              config.get("runtime").asText(Engine.AUTO), config.get("wait_mode").asText(), true);
      List<Addon> skills = installSkills(setup, pane);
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
      pane.say(
          Mark.OK, "Config: runtime " + answers.runtime() + ", wait_mode " + answers.waitMode());
      List<Addon> mcp = answers.mcp() ? register(setup.registrations(), pane) : List.of();
      Health daemon = context.broker().health();
      pane.say(Mark.OK, "Daemon: running, on port " + daemon.port());
      if (Executables.find(
              "rallish", context.invocation().environment(), context.invocation().cwd())
          .isEmpty()) {
        pane.say(
            Mark.WARNING,
            "rallish is not on PATH, so agents without MCP will ask before each command.");
        pane.say(
            Mark.NEXT,
            "ln -s " + Words.quoted(setup.user().launcher().toString()) + " ~/.local/bin/");
      }
      pane.advise("Restart your agents, and say \"let's serve\" to one of them.");
      return answer(
          context, new Result(skills, mcp, answers.runtime(), answers.waitMode(), daemon), _ -> {});
    }
  }

  private static List<Addon> installSkills(Setup setup, Pane pane) throws IOException {
    var results = new ArrayList<Addon>();
    for (Path folder : setup.skills().usualFolders()) {
      Addon result = setup.skills().install(folder, false);
      String place = setup.user().show(Path.of(result.path()));
      boolean edited = result.state() == Addon.Standing.EDITED;
      pane.say(
          edited ? Mark.WARNING : Mark.OK,
          "Skill: " + place + (edited ? " has your edits, and was kept" : ""));
      results.add(result);
    }
    return results;
  }

  private static Answers ask(Context context, Setup setup, Answers current) throws IOException {
    try (Asker asker = context.ui().asker()) {
      return new Answers(
          asker.choose(
              "Headless agent?",
              Stream.concat(Stream.of(Engine.AUTO), setup.runtimes().stream()).toList(),
              current.runtime()),
          asker.choose(
              "Between turns: block for the baton, or yield to you?",
              List.of("block", "yield"),
              current.waitMode()),
          asker
              .choose("Register the MCP server with your agents?", List.of("yes", "no"), "yes")
              .equals("yes"));
    }
  }

  /** A failure with one tool does not stop the other tools or the rest of the setup. */
  private static List<Addon> register(Registrations registrations, Pane pane) {
    var results = new ArrayList<Addon>();
    var done = new ArrayList<String>();
    var failed = new ArrayList<String>();
    for (Host host : registrations.installedHosts()) {
      try {
        results.add(registrations.register(host, false));
        (results.getLast().state() == Addon.Standing.EDITED ? failed : done).add(host.word());
      } catch (Refusal | IOException e) {
        failed.add(host.word());
      }
    }
    if (!done.isEmpty()) {
      pane.say(Mark.OK, "MCP: registered with " + Words.list(done, "and"));
    }
    if (!failed.isEmpty()) {
      pane.say(
          Mark.WARNING,
          pane.spelled(
              "MCP: not registered with "
                  + Words.list(failed, "or")
                  + ". See why: rallish add mcp"));
    } else if (done.isEmpty()) {
      pane.say(Mark.WARNING, "MCP: no coding agent was found to register with");
    }
    return results;
  }
}
