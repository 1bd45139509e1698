package dev.rallish.cli.command.team;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.ui.Mark;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.MemoryInbox;
import dev.rallish.repo.team.sessions.ContextAssembler;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands about what a team knows. */
final class TeamMemoryCommands {
  private TeamMemoryCommands() {}

  @Command(
      name = "context",
      description = "Print the context that a member would get in addition to the session's state.",
      footer = "Example: rallish team context Backend --task \"Fix the login\"")
  static final class ShowContext extends TeamAction {
    @Parameters(paramLabel = "MEMBER", description = "The member.")
    String name = "";

    @Option(
        names = "--task",
        paramLabel = "TEXT",
        description = "The task, which decides what is relevant.")
    String task = "";

    private record MemberContextView(
        String member, String text, Map<String, Integer> layers, List<String> cut) {}

    @Override
    protected int run(CommandContext context) {
      Team team = Team.at(place(context));
      Member member = team.require(name);
      var assembler = new ContextAssembler(team, task, List.of(), folder(context));
      Stream.concat(team.inheritance().warnings().stream(), assembler.warnings().stream())
          .forEach(warning -> context.ui().err().say(Mark.WARNING, warning));
      ContextAssembler.RoleContext roleContext = assembler.of(member, member.name());
      var layers = new LinkedHashMap<String, Integer>();
      roleContext
          .passages()
          .forEach(each -> layers.put(each.layer(), each.text().getBytes(UTF_8).length));
      return printResult(
          context,
          new MemberContextView(member.name(), roleContext.text(task), layers, roleContext.cut()),
          out -> out.plain(roleContext.text(task)));
    }
  }

  @Command(
      name = "decide",
      description = "Record a directive, which every member receives from now on.",
      footer = "Example: rallish team decide \"Never add a dependency without asking\"")
  static final class Decide extends TeamAction {
    private static final int MAX_CHARS = 8_000;

    @Parameters(paramLabel = "TEXT", description = "The directive, or - to read it from stdin.")
    String text = "";

    @Option(names = "--why", paramLabel = "TEXT", description = "Its reason.")
    String why = "";

    @Option(
        names = "--keep",
        paramLabel = "K",
        description = "For a team on an orphan branch: if_merged, the default, always or research.")
    Report.Keep keep = Report.Keep.IF_MERGED;

    private record Recorded(String by, String what, String where) {}

    @Override
    protected int run(CommandContext context) throws IOException {
      if (context.invocation().environment().containsKey("RALLISH_SESSION")) {
        throw new Refusal(
            Refusal.Kind.FORBIDDEN,
            "only a person can give a directive, and this is an agent's session",
            "Put it under \"decisions\" in your report.");
      }
      String what = context.text(text, MAX_CHARS).strip();
      if (what.isEmpty() || what.length() + why.length() > MAX_CHARS) {
        throw Refusal.invalid(
            "the directive is " + (what.isEmpty() ? "empty" : "too long"),
            "Say it in at most " + MAX_CHARS + " characters. Longer guidance belongs in a skill.");
      }
      TeamPlace place = place(context);
      String by = author(context);
      String where =
          place
              .record(
                  List.of(
                      new Memo(
                          Memo.Kind.DIRECTIVE,
                          Instant.now().truncatedTo(ChronoUnit.SECONDS),
                          by,
                          what,
                          why.isBlank() ? null : why,
                          null,
                          keep)),
                  folder(context))
              .getFirst();
      return printResult(
          context,
          new Recorded(by, what, where),
          out ->
              out.say(
                  Mark.OK,
                  "Recorded as "
                      + where
                      + "\nThe members receive it starting with their next session."));
    }

    private String author(CommandContext context) {
      Map<String, String> environment = context.invocation().environment();
      return Repository.of(folder(context), environment)
          .flatMap(repository -> repository.git().tryRun("config", "user.name"))
          .map(String::strip)
          .filter(name -> !name.isEmpty())
          .orElse(environment.getOrDefault("USER", "user"));
    }
  }

  @Command(
      name = "merge",
      description = "Move the inbox into decisions.md and the members' histories.",
      footer = "Example: rallish team merge")
  static final class Merge extends TeamAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      MemoryInbox.MergeResult result = place(context).merge();
      result
          .unreadable()
          .forEach(why -> context.ui().err().say(Mark.WARNING, "Left in the inbox: " + why));
      return printResult(
          context,
          result,
          out ->
              out.say(
                  Mark.OK,
                  "Merged "
                      + Words.count(result.decisions(), "decision")
                      + " and "
                      + Words.count(result.learnings(), "learning")
                      + (result.archived() == 0
                          ? "."
                          : ", and archived " + result.archived() + " old ones.")));
    }
  }
}
