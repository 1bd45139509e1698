package dev.rallish.cli.command;

import dev.rallish.service.Folders;
import dev.rallish.team.place.TeamPlace;
import dev.rallish.team.place.TeamPlaces;
import dev.rallish.team.place.TeamUser;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** A command about the team of a repository. It works on the files itself, with no daemon. */
abstract class TeamAction extends Action {
  @Option(
      names = "--repo",
      paramLabel = "DIR",
      order = 98,
      description = "The repository. Default: this folder's.")
  String repo = ".";

  final Path folder(Context context) {
    return Folders.real(context.path(repo).toString());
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
