package dev.rallish.cli.command.project;

import dev.rallish.cli.client.BrokerClient;
import dev.rallish.cli.client.ProjectClient;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.cli.ui.ProjectReports;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.ProjectView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.repo.project.Project;
import dev.rallish.repo.project.ProjectSetup;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "project",
    description = "Register repositories, and start new ones from an idea.",
    footer = "Example: rallish project add acme/web",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      ProjectCommands.Add.class,
      PitchCommand.class,
      ProjectCommands.ListAll.class,
      ProjectCommands.Status.class,
      ProjectCommands.Switch.class,
      ProjectCommands.Remove.class
    })
public final class ProjectCommands {
  static ProjectSetup registrar(CommandContext context) {
    return new ProjectSetup(
        new TeamUser(context.invocation().home(), context.invocation().environment()),
        context.projects());
  }

  /** Where a new project's team lives. */
  enum TeamOption {
    SHARED,
    NEW
  }

  @Command(
      name = "add",
      description = "Register a repository, and clone it if needed. It is safe to repeat.",
      footer = "Example: rallish project add acme/web --team shared")
  static final class Add extends Action {
    @Parameters(
        arity = "0..1",
        paramLabel = "SOURCE",
        description = "A folder, a git URL or owner/repo. Default: this folder.")
    String source = ".";

    @Option(
        names = "--team",
        paramLabel = "shared|new",
        description =
            "Give it a team if it has none: in RALLISH_HOME, or in a .squad folder that git ignores.")
    @Nullable TeamOption team;

    @Option(
        names = "--into",
        paramLabel = "DIR",
        description = "Where to clone it. Default: projects in RALLISH_HOME.")
    @Nullable String into;

    @Override
    protected int run(CommandContext context) throws IOException {
      ProjectSetup setup = registrar(context);
      Printer err = context.ui().err();
      Path root =
          setup.findOrClone(
              context.invocation().cwd(),
              source,
              into == null ? null : context.path(into),
              step -> err.say(Mark.STEP, step));
      if (team != null) {
        boolean made =
            setup.addTeamIfMissing(
                root, team == TeamOption.SHARED ? TeamPlace.Kind.SHARED : TeamPlace.Kind.LOCAL);
        err.say(
            Mark.STEP,
            made ? "It has a new team." : "It has a team already, which stays as it is.");
      }
      Project project = setup.register(root);
      return printResult(
          context,
          project,
          out -> out.say(Mark.OK, project.name() + " is a project, at " + project.path()));
    }
  }

  @Command(
      name = "list",
      description = "List the projects, with their state and this month's cost.",
      footer = "Example: rallish project list")
  static final class ListAll extends Action {
    @Override
    protected int run(CommandContext context) throws IOException {
      List<ProjectView> all = context.broker().projects().projects();
      if (all.isEmpty() && !json) {
        context.ui().err().hint("There is no project yet. Register one with: rallish project add");
        return ExitCodes.DONE;
      }
      return printResult(context, all, out -> ProjectReports.list(out, all));
    }
  }

  @Command(
      name = "status",
      description = "Show a project's sessions, dispatches, tasks and cost.",
      footer = "Example: rallish project status")
  static final class Status extends RepoAction {
    @Parameters(
        arity = "0..1",
        paramLabel = "NAME",
        description = "The project. Default: as for --repo.")
    @Nullable String name;

    @Override
    protected int run(CommandContext context) throws IOException {
      String path =
          name != null ? context.projects().require(name).path() : rootOf(folder(context));
      BrokerClient broker = context.broker();
      ProjectView project =
          broker.projects().projects().stream()
              .filter(each -> each.path().equals(path))
              .findFirst()
              .orElseThrow(
                  () ->
                      new Refusal(
                          Refusal.Kind.NOT_FOUND,
                          path + " is not a project",
                          "Register it with: rallish project add"));
      boolean exists = project.state() != ProjectView.Standing.MISSING;
      List<DispatchView> dispatches =
          !exists
              ? List.of()
              : broker.projects().dispatches(Path.of(path)).stream()
                  .filter(each -> each.state() != DispatchView.Stage.CLEANED)
                  .toList();
      List<TaskView> tasks =
          !exists
              ? List.of()
              : broker
                  .board(Path.of(path))
                  .list(new TaskFilter(false, List.of(), null, null, null, false));
      return printResult(
          context,
          Json.merged(project, Map.of("dispatches", dispatches, "open_tasks", tasks.size())),
          out -> ProjectReports.status(out, project, dispatches, tasks));
    }

    private static String rootOf(Path folder) throws IOException {
      return Files.isDirectory(folder)
          ? MainWorktree.of(folder.toRealPath()).map(MainWorktree::top).orElse(folder).toString()
          : folder.toString();
    }
  }

  @Command(
      name = "switch",
      description = "Make a project the one that commands use outside any repository.",
      footer = "Example: rallish project switch web")
  static final class Switch extends Action {
    @Parameters(paramLabel = "NAME", description = "The project.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      Project project = context.projects().require(name);
      context.projects().activate(project);
      return printResult(
          context,
          project,
          out -> out.say(Mark.OK, project.name() + " is the active project, at " + project.path()));
    }
  }

  @Command(
      name = "remove",
      description = "Forget a project. Its files stay.",
      footer = "Example: rallish project remove web")
  static final class Remove extends Action {
    @Parameters(paramLabel = "NAME", description = "The project.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      Project project = context.projects().require(name);
      ProjectClient client = context.broker().projects();
      if (client.watches().stream().anyMatch(watch -> watch.repo().equals(project.path()))
          || client.schedules().stream()
              .anyMatch(each -> project.path().equals(each.schedule().repo()))) {
        context.ui().err().say(Mark.WARNING, "Its watch or its schedules keep running.");
        context.ui().err().hint("See them with rallish watch list and rallish schedule list.");
      }
      context.projects().remove(project);
      return printResult(
          context,
          project,
          out ->
              out.say(
                  Mark.OK,
                  project.name() + " is no longer a project. Its files stay in " + project.path()));
    }
  }
}
