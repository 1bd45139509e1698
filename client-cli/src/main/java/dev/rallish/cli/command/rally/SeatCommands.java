package dev.rallish.cli.command.rally;

import dev.rallish.cli.client.WaitResult;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.CompletionCandidates;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.common.Seconds;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.SessionReports;
import dev.rallish.cli.ui.TurnReports;
import dev.rallish.cli.ui.Ui;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.TurnOffer;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.service.TextLimits;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The rally commands that act for one live seat. */
final class SeatCommands {
  private SeatCommands() {}

  abstract static class SeatAction extends Action {

    @Option(
        names = "--session-id",
        paramLabel = "ID",
        required = true,
        order = -2,
        description = RallyCommands.ID)
    String id = "";

    @Option(
        names = "--as",
        paramLabel = "NAME",
        required = true,
        order = -1,
        description = "Your role.")
    String role = "";

    @Option(
        names = "--timeout",
        paramLabel = "SECONDS",
        order = 50,
        description = "Exit with 4 after this long. With 0, check once and do not wait.")
    @Nullable BigDecimal timeout;

    final @Nullable Duration limit() {
      return timeout == null ? null : Seconds.of("--timeout", timeout);
    }

    /**
     * Waits for the baton. A program gets JSON, and a person at a terminal gets text.
     *
     * @param afterPassing if true, the JSON also has the session's fields, and meeting the goals
     *     counts as success
     */
    final int awaitBaton(CommandContext context, @Nullable Duration limit, boolean afterPassing)
        throws IOException {
      Ui ui = context.ui();
      boolean asText = !json && context.invocation().streams().outIsTerminal();
      if (asText && !Duration.ZERO.equals(limit)) {
        ui.err().say(Mark.STEP, "Waiting for the baton. Ctrl-C leaves the rally as it is.");
      }
      return switch (WaitResult.forBaton(context.connector(), id, role, limit)) {
        case WaitResult.Turn(TurnOffer offer) -> {
          if (asText) {
            TurnReports.offer(ui.out(), offer);
          } else {
            ui.json(
                afterPassing
                    ? Json.merged(context.connector().connectAnyVersion().session(id), offer)
                    : offer);
          }
          yield ExitCodes.DONE;
        }
        case WaitResult.Over(SessionView session) -> {
          if (!asText) {
            ui.json(session);
          }
          SessionReports.outcome(asText ? ui.out() : ui.err(), session, List.of());
          yield afterPassing && session.reason() == Reason.GOALS_MET
              ? ExitCodes.DONE
              : ExitCodes.INCOMPLETE;
        }
        case WaitResult.TimedOut(SessionView session) -> {
          if (json) {
            ui.json(session);
          }
          ui.err().say(Mark.WARNING, "Not yet: " + session.holder() + " holds the baton.");
          ui.err()
              .hint(
                  "Keep waiting: rallish rally join --session-id "
                      + session.id()
                      + " --as "
                      + role);
          yield ExitCodes.NOT_NOW;
        }
      };
    }
  }

  @Command(
      name = "join",
      description =
          "Wait until you hold the baton, and print your turn. Exits with 3 if the session stops.",
      footer = "Example: rallish rally join --session-id ID --as returner")
  static final class Join extends SeatAction {
    @Override
    protected int run(CommandContext context) throws IOException {
      Duration limit = limit();
      context.broker();
      return awaitBaton(context, limit, false);
    }
  }

  @Command(
      name = "done",
      description = "End your turn, and pass the baton. Exits with 4 if it is not your turn.",
      footer = "Example: rallish rally done --session-id ID --as server --note \"draft v1\" --wait")
  static final class Done extends SeatAction {
    @Option(
        names = "--note",
        paramLabel = "TEXT",
        description = "What the next role should know, or - to read it from stdin.")
    String note = "";

    @Option(
        names = "--handoff-to",
        paramLabel = "NAME",
        description = "Who goes next. Default: the next in order.")
    @Nullable String handoffTo;

    @Option(
        names = "--status",
        paramLabel = "S",
        completionCandidates = CompletionCandidates.Statuses.class,
        description = "continue, done, or blocked, which stops the session for a person.")
    Report.@Nullable Status status;

    @Option(
        names = "--verdict",
        paramLabel = "V",
        completionCandidates = CompletionCandidates.Verdicts.class,
        description = "approve or reject.")
    Report.@Nullable Verdict verdict;

    @Option(
        names = "--scratch",
        paramLabel = "TEXT",
        description = "A note for the scratchpad, which every later turn gets.")
    @Nullable String scratch;

    @Option(
        names = "--decision",
        paramLabel = "TEXT",
        description = "A decision that the repository's team must follow in later sessions.")
    @Nullable List<String> decisions;

    @Option(
        names = "--learning",
        paramLabel = "TEXT",
        description = "A lesson to save in your own history in the team.")
    @Nullable List<String> learnings;

    @Option(
        names = "--turn",
        paramLabel = "N",
        description =
            "The turn that this ends. With it, sending the command again changes nothing.")
    @Nullable Integer turn;

    @Option(names = "--wait", description = "Then wait for the baton, as join does.")
    boolean thenWait;

    @Override
    protected int run(CommandContext context) throws IOException {
      Duration limit = limit();
      if (limit != null && !thenWait) {
        throw Refusal.invalid("--timeout has no effect without --wait", "Add --wait.");
      }
      var request =
          new TurnRequest(
                  role,
                  turn,
                  null,
                  context.text(note, TextLimits.MAX_NOTE_CHARS),
                  status,
                  verdict,
                  handoffTo,
                  scratch)
              .remembering(decisions, learnings);
      SessionView session = context.broker().turn(id, request);
      if (verdict == Report.Verdict.APPROVE
          && !session.approved()
          && !TurnReports.isRally(session)) {
        context
            .ui()
            .err()
            .say(
                Mark.WARNING,
                "The approval does not count. It must come from a reviewer who did not make the last change.");
      }
      if (!thenWait || session.state() != State.RUNNING) {
        printResult(context, session, out -> TurnReports.passed(out, session));
        return thenWait && session.reason() != Reason.GOALS_MET
            ? ExitCodes.INCOMPLETE
            : ExitCodes.DONE;
      }
      TurnReports.passed(context.ui().err(), session);
      return awaitBaton(context, limit, true);
    }
  }
}
