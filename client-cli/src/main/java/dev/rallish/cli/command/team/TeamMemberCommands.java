package dev.rallish.cli.command.team;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.TeamReports;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.hiring.RosterEditor;
import dev.rallish.repo.team.hiring.TeamProposal;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.sessions.TeamView;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that say who is on a team. */
final class TeamMemberCommands {
  private TeamMemberCommands() {}

  @Command(
      name = "init",
      description = "Propose a team that fits this repository, and write it once you agree.",
      footer = "Example: rallish team init")
  static final class Init extends TeamAction {
    @Option(
        names = "--shared",
        description = "Keep it in RALLISH_HOME, with no file in the repository.")
    boolean shared;

    @Option(names = "--orphan", description = "Keep it on a branch of its own.")
    boolean orphan;

    @Option(
        names = {"-y", "--yes"},
        description = "Do not ask.")
    boolean yes;

    @Override
    protected int run(CommandContext context) throws IOException {
      if (shared && orphan) {
        throw Refusal.invalid(
            "a team can be stored in only one place", "Give --shared or --orphan.");
      }
      TeamPlace.Kind kind =
          shared ? TeamPlace.Kind.SHARED : orphan ? TeamPlace.Kind.ORPHAN : TeamPlace.Kind.LOCAL;
      Optional<TeamPlace> found = places(context).find(folder(context));
      if (found.isPresent() && kind != TeamPlace.Kind.LOCAL && found.get().kind() != kind) {
        throw Refusal.invalid(
            "there is a team already, in " + found.get().folder().root(),
            "Move it with: rallish team migrate --to " + Json.word(kind));
      }
      if (found.isPresent() && !new Roster(found.get().folder()).members().isEmpty()) {
        context.ui().err().say(Mark.STEP, "There is a team already. Nothing was changed.");
        TeamView team = TeamView.of(Team.at(found.get()));
        return printResult(context, team, out -> TeamReports.show(out, team));
      }
      TeamProposal proposal = TeamProposal.of(folder(context), context.invocation().environment());
      TeamReports.proposal(context.ui().err(), proposal);
      if (!yes && !context.ui().confirm("Write this team?")) {
        return ExitCodes.INCOMPLETE;
      }
      TeamPlace place =
          found.isPresent() ? found.get() : places(context).create(folder(context), kind);
      place.change(
          "Create the team",
          folder -> {
            if (new Roster(folder).members().isEmpty()) {
              new RosterEditor(folder).createTeam(proposal);
            }
            return folder;
          });
      TeamView team = TeamView.of(Team.at(place));
      return printResult(context, team, out -> TeamReports.created(out, team));
    }
  }

  @Command(
      name = "show",
      description = "List the members, and say where the team lives.",
      footer = "Example: rallish team show")
  static final class Show extends TeamAction {
    @Override
    protected int run(CommandContext context) {
      TeamView team = TeamView.of(Team.at(place(context)));
      return printResult(context, team, out -> TeamReports.show(out, team));
    }
  }

  private record Changed(String name, @Nullable String path) {}

  @Command(
      name = "add",
      description = "Add a member.",
      footer = "Example: rallish team add Security --role \"Security reviewer\" --model codex")
  static final class Add extends TeamAction {
    @Parameters(paramLabel = "NAME", description = "The member's name.")
    String name = "";

    @Option(
        names = "--role",
        paramLabel = "TEXT",
        description = "What they do. Default: Developer.")
    String role = "Developer";

    @Option(
        names = "--model",
        paramLabel = "RUNTIME[:MODEL]",
        description = "What they run on. Default: whichever agent is installed.")
    String model = "auto";

    @Option(names = "--human", description = "A person, who takes their turns with rally join.")
    boolean human;

    @Option(
        names = "--personal",
        description = "An adviser in RALLISH_HOME, who joins every team and can only read.")
    boolean personal;

    @Override
    protected int run(CommandContext context) throws IOException {
      if (human && (personal || !model.equals("auto"))) {
        throw Refusal.invalid(
            "a person has no model, and cannot be an adviser", "With --human, give only --role.");
      }
      String plain = Normalizer.normalize(name.strip(), Normalizer.Form.NFC);
      Optional<Path> charter =
          personal
              ? Optional.of(
                  RosterEditor.addAdviser(context.invocation().home(), plain, role.strip(), model))
              : place(context)
                  .change(
                      "Add " + Clip.line(plain, 60),
                      folder -> new RosterEditor(folder).add(plain, role.strip(), model, human));
      return printResult(
          context,
          new Changed(plain, charter.map(Path::toString).orElse(null)),
          out -> {
            out.say(Mark.OK, "Added " + plain + ".");
            charter.ifPresent(file -> out.hint("Describe the member in " + file));
          });
    }
  }

  @Command(
      name = "remove",
      description = "Retire a member. Their knowledge is kept, and their name stays reserved.",
      footer = "Example: rallish team remove Writer")
  static final class Remove extends TeamAction {
    @Parameters(paramLabel = "NAME", description = "The member.")
    String name = "";

    @Override
    protected int run(CommandContext context) throws IOException {
      TeamPlace place = place(context);
      Member member = Team.at(place).require(name);
      if (member.kind() == Member.Kind.ADVISER) {
        throw Refusal.invalid(
            member.name() + " is your personal member, and is not part of this team's files",
            "Move their folder out of " + context.invocation().home().members() + ".");
      }
      Path kept =
          place.change(
              "Retire " + member.name(), folder -> new RosterEditor(folder).remove(member));
      Team.at(place)
          .routingWarnings()
          .forEach(warning -> context.ui().err().say(Mark.WARNING, warning));
      return printResult(
          context,
          new Changed(member.name(), kept.toString()),
          out -> out.say(Mark.OK, member.name() + " has left. What they knew is kept in " + kept));
    }
  }
}
