package dev.rallish.cli.command.common;

import dev.rallish.cli.ui.Mark;
import dev.rallish.repo.project.Project;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command about one repository. */
public abstract class RepoAction extends Action {
  @Option(
      names = "--repo",
      paramLabel = "DIR",
      order = 98,
      description =
          "The repository, or a project's name. Default: the current repository, or else the active project.")
  @Nullable String repo;

  private @Nullable Path found;

  public Path folder(CommandContext context) {
    if (found == null) {
      found = find(context);
    }
    return found;
  }

  private Path find(CommandContext context) {
    if (repo != null) {
      return context.repo(repo);
    }
    Optional<Project> project = context.projects().defaultFor(context.invocation().cwd());
    project.ifPresent(
        each ->
            context
                .ui()
                .err()
                .say(Mark.STEP, "In the project " + each.name() + ", at " + each.path()));
    return project.map(Project::folder).orElse(context.invocation().cwd());
  }
}
