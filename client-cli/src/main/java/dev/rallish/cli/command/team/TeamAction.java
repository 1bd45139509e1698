package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.engine.service.Folders;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.nio.file.Path;

/** A command about the team of a repository. It works on the files itself, with no daemon. */
public abstract class TeamAction extends RepoAction {
  @Override
  public final Path folder(CommandContext context) {
    return Folders.real(super.folder(context).toString());
  }

  /** Uses the user's whole environment, so that git finds their credentials. */
  public static TeamPlaces places(CommandContext context) {
    return new TeamPlaces(
        new TeamUser(context.invocation().home(), context.invocation().environment()));
  }

  final TeamPlace place(CommandContext context) {
    return places(context).require(folder(context));
  }
}
