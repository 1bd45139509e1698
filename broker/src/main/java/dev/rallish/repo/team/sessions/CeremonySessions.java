package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Ceremony;
import dev.rallish.repo.team.files.Names;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** Builds a ceremony's preset, and its context about the session that it discusses. */
public final class CeremonySessions {
  /** Not counting the facilitator. */
  static final int MAX_PARTICIPANTS = 4;

  private static final long TOKENS_PER_TURN = 60_000;
  private static final int MINUTES_PER_TURN = 5;
  private static final int MAX_SUMMARY_CHARS = 3_000;

  private CeremonySessions() {}

  public static Ceremony requireCeremony(Team team, String name) {
    List<Ceremony> all = Ceremony.in(team.folder());
    return all.stream()
        .filter(each -> Names.key(each.name()).equals(Names.key(name)))
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "the team has no ceremony \"" + Clip.line(name, 60) + "\"",
                    all.isEmpty()
                        ? "Describe one in "
                            + team.folder().path(Ceremony.FILE)
                            + ", as docs/teams.md shows."
                        : "It has "
                            + Words.list(all.stream().map(Ceremony::name).toList(), "and")
                            + "."));
  }

  /** Gives each participant one turn, in order. */
  static Preset preset(Ceremony ceremony, List<Role> roles) {
    return new Preset(
        ceremony.name(),
        null,
        roles,
        Rules.ONE_ROUND,
        new Budget(
            (long) roles.size(),
            TOKENS_PER_TURN * roles.size(),
            null,
            BigDecimal.valueOf((long) MINUTES_PER_TURN * roles.size()),
            null));
  }

  static PromptSection agenda(Ceremony ceremony) {
    return new PromptSection(
        "task",
        "This is a meeting: " + ceremony.name(),
        Resources.text(CeremonySessions.class, "meeting.md").strip()
            + (ceremony.agenda().isBlank()
                ? ""
                : "\n\n" + Prompts.fenced("markdown", Clip.head(ceremony.agenda(), 8_000))),
        null);
  }

  static PromptSection outcome(Session earlier) {
    Plan plan = earlier.plan();
    Stream<String> turns =
        earlier.recentTurns().turns().reversed().stream()
            .limit(MAX_PARTICIPANTS + 2)
            .map(
                turn ->
                    "Turn "
                        + turn.turn()
                        + ", "
                        + plan.role(turn.role()).displayName()
                        + ": "
                        + Clip.head(turn.report().summary(), MAX_SUMMARY_CHARS));
    Stream<String> failure =
        earlier
            .progress()
            .currentTests()
            .filter(run -> !run.passed())
            .map(run -> "The tests failed: " + Clip.tail(run.output(), MAX_SUMMARY_CHARS))
            .stream();
    Stream<String> ending =
        Stream.ofNullable(earlier.ending())
            .filter(end -> end.state() != State.COMPLETED)
            .map(end -> "It stopped as " + Json.word(end.state()) + ". " + end.detail());
    return new PromptSection(
        "dependencies",
        "From the earlier session "
            + plan.id()
            + " ("
            + requireNonNullElse(plan.preset(), "rally")
            + "), the latest first",
        Prompts.bullets(Stream.of(ending, failure, turns).flatMap(lines -> lines)),
        null);
  }

  /**
   * Returns a ceremony's discussion and decisions, for a session that was created before they
   * reached the team's files.
   */
  public static PromptSection conclusions(Session meeting) {
    PromptSection said = outcome(meeting);
    String decided =
        Prompts.bullets(
            meeting.recentTurns().turns().stream()
                .flatMap(turn -> turn.report().decisions().stream())
                .distinct()
                .map(
                    decision ->
                        Clip.head(
                            "Decided: "
                                + decision.what()
                                + (decision.why() == null ? "" : " (" + decision.why() + ")"),
                            MAX_SUMMARY_CHARS)));
    return new PromptSection(
        said.layer(), said.title(), (said.text() + "\n" + decided).strip(), null);
  }

  /** The members who have had a turn. */
  static List<String> involvedIn(Session earlier) {
    return earlier.plan().roles().stream()
        .filter(
            role ->
                role.post() != null
                    && !role.specialist()
                    && earlier.recentTurns().seat(role.id()).last() != null)
        .map(Role::displayName)
        .toList();
  }
}
