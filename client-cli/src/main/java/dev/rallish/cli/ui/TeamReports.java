package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Evaluation;
import dev.rallish.contract.Json;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.hiring.TeamProposal;
import dev.rallish.repo.team.sessions.TeamView;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints a team's members and their eval results. */
public final class TeamReports {
  private TeamReports() {}

  public static void proposal(Printer printer, TeamProposal proposal) {
    printer.say(
        Mark.HEAD,
        "A team for "
            + proposal.project()
            + (proposal.stack().isEmpty() ? "" : " (" + String.join(", ", proposal.stack()) + ")"));
    TextTable.print(
        printer,
        List.of("NAME", "ROLE", "WHY"),
        proposal.members().stream()
            .map(proposed -> List.of(proposed.name(), proposed.role(), proposed.why()))
            .toList());
  }

  public static void created(Printer out, TeamView team) {
    out.say(Mark.OK, "The team is in " + team.folder());
    out.hint("Put it to work: rallish squash --team --task \"...\"");
  }

  public static void show(Printer out, TeamView team) {
    out.say(Mark.HEAD, "The " + Json.word(team.kind()) + " team in " + team.folder());
    if (team.members().isEmpty()) {
      out.hint("It has no members yet. Add some with: rallish team init");
    } else {
      TextTable.print(
          out,
          List.of("NAME", "ROLE", "RUNS ON"),
          team.members().stream()
              .map(member -> List.of(member.name(), Clip.line(member.role(), 50), runsOn(member)))
              .toList());
    }
    list(out, "Ceremonies", team.ceremonies());
    list(out, "Alumni", team.alumni());
    if (team.inbox() > 0) {
      out.hint(
          "The inbox contains "
              + Words.count(team.inbox(), "file")
              + ". It is merged when a session ends. To merge it now: rallish team merge");
    }
    team.warnings().forEach(warning -> out.say(Mark.WARNING, out.withProgramName(warning)));
  }

  private static void list(Printer out, String label, List<String> names) {
    if (!names.isEmpty()) {
      out.say(Mark.STEP, label + ": " + String.join(", ", names));
    }
  }

  private static String runsOn(TeamView.MemberView member) {
    String asked =
        Stream.of(member.runtime(), member.model()).filter(Objects::nonNull).collect(joining(":"));
    String engine = asked.isEmpty() ? "auto" : asked;
    return !member.active()
        ? "(inactive)"
        : switch (member.kind()) {
          case AGENT ->
              engine
                  + (member.specialists().isEmpty()
                      ? ""
                      : "; can ask " + Words.list(member.specialists(), "and"));
          case ADVISER -> engine + " (your adviser)";
          case HUMAN -> "(a person)";
          case CLERK -> "(takes no work)";
        };
  }

  public static void evaluation(Printer out, Evaluation result) {
    TextTable.print(
        out,
        List.of("CASE", "RESULT", "TURNS", "TOKENS", "COST", "SESSION"),
        result.cases().stream()
            .map(
                each ->
                    List.of(
                        each.name(),
                        each.passed() ? "passed" : each.session() == null ? "not run" : "failed",
                        Integer.toString(each.turns()),
                        Formats.tokens(each.totalTokens()),
                        cost(each.costUsd()),
                        requireNonNullElse(each.session(), "")))
            .toList());
    out.say(
        result.passed() == result.total() ? Mark.OK : Mark.WARNING,
        result.member()
            + " passed "
            + result.passed()
            + " of "
            + result.total()
            + ". Tokens: "
            + Formats.tokens(result.totalTokens())
            + ". Cost: "
            + cost(result.costUsd())
            + ".");
  }

  private static String cost(@Nullable BigDecimal usd) {
    return usd == null ? "unknown" : Formats.dollars(usd);
  }

  /** Which member fills a role, and why. */
  public static String seat(String role, String member, @Nullable String why) {
    return member
        + (Names.slug(member).equals(role) ? " takes part" : " is " + role)
        + (why == null ? "" : ": " + why);
  }
}
