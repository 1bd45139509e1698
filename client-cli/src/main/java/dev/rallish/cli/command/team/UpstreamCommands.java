package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SharingReports;
import dev.rallish.engine.service.Folders;
import dev.rallish.repo.team.sharing.Freshness;
import dev.rallish.repo.team.sharing.UpstreamView;
import dev.rallish.repo.team.sharing.Upstreams;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "upstream",
    description = "Inherit skills, decisions, wisdom and routing from other teams.",
    footer = "Example: rallish team upstream list",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      UpstreamCommands.Add.class,
      UpstreamCommands.Remove.class,
      UpstreamCommands.ListAll.class,
      UpstreamCommands.Sync.class
    })
final class UpstreamCommands {
  private static int report(Action action, CommandContext context, List<UpstreamView> upstreams) {
    upstreams.forEach(each -> SharingReports.warn(context.ui().err(), each.warnings()));
    return action.printResult(context, upstreams, out -> SharingReports.upstreams(out, upstreams));
  }

  @Command(
      name = "add",
      description = "Add an upstream, which overrides the earlier ones.",
      footer = "Example: rallish team upstream add ../org-team --name org")
  static final class Add extends TeamAction {
    @Parameters(paramLabel = "SOURCE", description = "A folder, a git URL, or a team's export.")
    String source = "";

    @Option(
        names = "--name",
        paramLabel = "N",
        description = "Default: the last part of the source.")
    @Nullable String name;

    @Option(
        names = "--ref",
        paramLabel = "R",
        description = "A git branch or tag. Default: main, or else the remote's HEAD.")
    String ref = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      UpstreamView added =
          new Upstreams(place(context))
              .add(
                  source,
                  Folders.real(context.path(".").toString()),
                  Optional.ofNullable(name),
                  ref);
      SharingReports.warn(context.ui().err(), added.warnings());
      String outcome =
          added.state() == Freshness.UNAVAILABLE
              ? "could not be read yet"
              : "provides " + SharingReports.contents(added);
      return printResult(
          context,
          added,
          out ->
              out.say(
                  Mark.OK,
                  "Added %s (%s), which %s.".formatted(added.name(), added.type(), outcome)));
    }
  }

  @Command(
      name = "remove",
      description = "Stop inheriting from an upstream.",
      footer = "Example: rallish team upstream remove org")
  static final class Remove extends TeamAction {
    @Parameters(paramLabel = "NAME", description = "The upstream.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      new Upstreams(place(context)).remove(name);
      return printResult(
          context, Map.of("removed", name), out -> out.say(Mark.OK, "Removed " + name + "."));
    }
  }

  @Command(
      name = "list",
      description = "Show what each upstream provides, lowest priority first.",
      footer = "Example: rallish team upstream list")
  static final class ListAll extends TeamAction {
    @Override
    protected int run(CommandContext context) {
      return report(this, context, new Upstreams(place(context)).list());
    }
  }

  @Command(
      name = "sync",
      description = "Fetch the upstreams. If one is unreachable, its last good copy is kept.",
      footer = "Example: rallish team upstream sync")
  static final class Sync extends TeamAction {
    @Parameters(
        paramLabel = "NAME",
        arity = "0..1",
        description = "Only this upstream and its own upstreams.")
    @Nullable String name;

    @Override
    protected int run(CommandContext context) {
      return report(this, context, new Upstreams(place(context)).sync(Optional.ofNullable(name)));
    }
  }
}
