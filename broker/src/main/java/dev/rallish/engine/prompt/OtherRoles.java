package dev.rallish.engine.prompt;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Report;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.RecentTurns;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.TurnOrder;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The part of a prompt that describes the other roles, hand-offs and specialists. */
final class OtherRoles {
  private static final int MAX_BACKGROUND_CHARS = 600;

  private OtherRoles() {}

  static String name(Role role) {
    return role.displayName().equalsIgnoreCase(role.id())
        ? role.id()
        : role.id() + " (" + role.displayName() + ")";
  }

  static void describe(Map<String, Object> values, Session session, Role role) {
    Plan plan = session.plan();
    Optional<RecentTurns.RecordedTurn> last = TurnOrder.lastNonSpecialistTurn(session);
    Optional<RecentTurns.RecordedTurn> own = last.filter(turn -> turn.role().equals(role.id()));
    Optional<RecentTurns.RecordedTurn> answer =
        session.recentTurns().last().filter(turn -> own.isPresent() && !turn.equals(own.get()));
    values.put("team", plan.team() != null);
    values.put(
        "specialists",
        plan.specialistsOf(role.id()).stream()
            .map(each -> "    - " + each.displayName() + ": " + requireNonNull(each.post()).why())
            .collect(joining("\n")));
    values.put(
        "asked", own.map(turn -> turn.report().delegate()).map(Report.Question::to).orElse(""));
    values.put(
        "answer", answer.map(turn -> Prompts.fenced("", turn.report().summary())).orElse(""));
    values.put(
        "handoff",
        last.filter(_ -> own.isEmpty()).map(turn -> handoff(session, turn, role)).orElse(""));
  }

  /** Empty if the baton simply moved to the next role in order. */
  private static String handoff(Session session, RecentTurns.RecordedTurn from, Role to) {
    Report report = from.report();
    List<String> barred = session.stallCounters().lockout().barred();
    boolean takesOver =
        to.doesWork() && !barred.isEmpty() && report.verdict() == Report.Verdict.REJECT;
    boolean named =
        report.handoffTo() != null && !TurnOrder.after(session, from.role(), null).equals(to.id());
    if (report.handoff() == null && !takesOver && !named) {
      return "";
    }
    Report.Handoff given = requireNonNullElse(report.handoff(), new Report.Handoff(null, null));
    String constraints =
        Stream.concat(
                Stream.ofNullable(given.constraints()),
                Stream.of(
                        "The rejected work is that of "
                            + Words.list(barred, "and")
                            + ", who may not revise it.")
                    .filter(_ -> takesOver))
            .collect(joining(" "));
    return Prompts.bullets(
        Stream.of(
            "From: " + name(session.plan().role(from.role())) + ", on turn " + from.turn(),
            "Background: " + Clip.head(report.summary(), MAX_BACKGROUND_CHARS),
            "Task: "
                + requireNonNullElse(
                    given.task(),
                    takesOver
                        ? "Revise the work, so that it meets the review."
                        : "Go on with the session's task."),
            "Constraints: "
                + (constraints.isEmpty() ? "None beyond the session's." : constraints)));
  }
}
