package dev.rallish.cli.command;

import dev.rallish.service.Folders;
import dev.rallish.team.place.TeamPlace;
import dev.rallish.team.place.TeamPlaces;
import dev.rallish.team.place.TeamUser;
import java.nio.file.Path;

/** A command about the team of a repository. It works on the files itself, with no daemon. */
abstract class TeamAction extends RepoAction {
  @Override
  final Path folder(Context context) {
    return Folders.real(super.folder(context).toString());
  }

  /** With the user's whole environment, so that git finds their credentials. */
  static TeamPlaces places(Context context) {
    return new TeamPlaces(
        new TeamUser(context.invocation().home(), context.invocation().environment()));
  }

  final TeamPlace place(Context context) {
    return places(context).require(folder(context));
  }
}
