package dev.rallish.engine.runner;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.contract.Budget;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.session.Abort;
import dev.rallish.engine.session.Allowance;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One attempt at a spawned seat's turn: checkpoint, prompt, agent, checkpoint. */
final class TurnStep {
  private static final Duration BACKOFF_PER_FAILURE = Duration.ofMillis(500);
  private static final int MAX_DETAIL_CHARS = 1_000;

  /** A rate limit that resets sooner than this is treated like any temporary failure. */
  private static final Duration PASSING_LIMIT = Duration.ofSeconds(2);

  private final Run run;
  private final Seats seats;

  private final Limiter limiter;

  TurnStep(Run run, Seats seats, Limiter limiter) {
    this.limiter = limiter;
    this.run = run;
    this.seats = seats;
  }

  void take() throws IOException, InterruptedException {
    run.watch().pause(BACKOFF_PER_FAILURE.multipliedBy(run.log().session().baton().failures()));
    if (run.watch().stopRequested()) {
      return;
    }
    Command.BeginTurn request = request();
    Session session = run.log().submit(request);
    if (!session.running()) {
      return;
    }
    Role role = session.plan().role(session.baton().holder());
    BigDecimal minutes = session.budget().turnTimeoutMinutes();
    String head = run.workspace().head();
    Agent agent = seats.of(session, role);
    Watch.Outcome<TurnResult> outcome;
    try (var listener = new TurnListener(run, session)) {
      var turn =
          new Turn(
              session.baton().turn(),
              request.prompt(),
              Run.variables(session, role.id(), session.baton().turn()),
              new Turn.Left(
                  session.allowance().remaining().tokens(),
                  session.allowance().remaining().costUsd()));
      outcome =
          run.watch()
              .over(
                  () -> agent.run(turn, run.watch().guarding(listener)),
                  agent::close,
                  minutes == null ? null : Budget.duration(minutes),
                  runtime(session).streams()
                      ? Budget.duration(run.tools().config().lastValid().waits().silenceMinutes())
                      : null,
                  true);
    }
    seats.finished(role.id());
    noticeMove(role, head);
    String conversation = keeps(role, outcome.result()) ? outcome.result().conversation() : null;
    if (conversation == null
        || outcome.cut() != null
        || outcome.result() instanceof TurnResult.Failed) {
      seats.release(role.id());
    }
    run.log()
        .submit(
            switch (outcome.result()) {
              case TurnResult.Finished finished -> finish(finished, conversation);
              case TurnResult.Failed failed ->
                  abort(failed, outcome.cut(), conversation).orWaitFor(limiter.ownLimit());
            });
  }

  /** Checkpoints do not depend on HEAD, but the user will want to know. */
  private void noticeMove(Role role, String before) {
    String after = run.workspace().head();
    if (!after.equals(before)) {
      run.log()
          .submit(
              new Command.Notify(
                  Clip.line(
                      run.redactor()
                          .redact(
                              "During the turn of "
                                  + role.id()
                                  + ", HEAD moved from "
                                  + before
                                  + " to "
                                  + after
                                  + ". A rewind restores files, and not HEAD."),
                      MAX_DETAIL_CHARS)));
    }
  }

  private boolean keeps(Role role, TurnResult result) {
    boolean full =
        result instanceof TurnResult.Finished finished
            && finished.contextTokens() > run.tools().config().lastValid().contextLimitTokens();
    return role.context() == Role.Context.KEEP && !full;
  }

  private Command.BeginTurn request() throws IOException {
    String tree = run.observe(run.log().session().baton().turn() + "-before");
    Session session = run.log().session().finding(tree);
    Role role = session.plan().role(session.baton().holder());
    Prompts.Prompt prompt = run.tools().prompts().turn(session, Briefings.of(run, session));
    AgentSpec spec =
        run.tools()
            .runtimes()
            .spec(
                role.on(session.engine(role.id()), role.command()),
                run.folder(),
                run.environment(),
                session.plan().env());
    return new Command.BeginTurn(
        tree,
        prompt.text(),
        session.talk().remarksMade(),
        prompt.layers(),
        runtime(session).onSubscription(spec));
  }

  private AgentRuntime runtime(Session session) {
    return run.tools().runtimes().get(session.engine(session.baton().holder()).runtime());
  }

  private Command finish(TurnResult.Finished finished, @Nullable String conversation) {
    // Parse first, then redact: redacting could break the report's JSON, and a JSON escape could
    // hide a secret.
    ReportBlock block = ReportBlock.in(finished.message(), run.redactor()::redact);
    return new Command.FinishTurn(
        run.redactor().redact(finished.message()),
        block.report(),
        block.problem(),
        Workspaces.checkpoint(run.workspace(), run.log().session()),
        conversation);
  }

  private Command.AbortTurn abort(
      TurnResult.Failed failed, Watch.@Nullable Cut cut, @Nullable String conversation)
      throws IOException {
    Session session = run.log().session();
    String tree = run.observe(session.baton().turn() + "-unfinished");
    Optional<Allowance.Spent> spent = session.allowance().firstSpent();
    if (cut == Watch.Cut.STOP) {
      return new Command.AbortTurn(Abort.CUT_SHORT, "The session was stopped.", tree, conversation);
    }
    if (spent.isPresent()) {
      return new Command.AbortTurn(Abort.CUT_SHORT, spent.get().detail(), tree, conversation);
    }
    if (cut == Watch.Cut.BUDGET || run.tools().capReached(session).isPresent()) {
      return new Command.AbortTurn(Abort.CUT_SHORT, "A cap was reached.", tree, conversation);
    }
    if (cut == Watch.Cut.SILENCE) {
      return new Command.AbortTurn(
          Abort.SILENT,
          "The agent was silent for longer than waits.silence_minutes.",
          tree,
          conversation);
    }
    if (failed.resetsAt() != null
        && failed.resetsAt().isAfter(run.tools().clock().wall().plus(PASSING_LIMIT))) {
      String message = Clip.line(run.redactor().redact(failed.detail()), MAX_DETAIL_CHARS);
      String role = session.baton().holder();
      run.tools()
          .cooldowns()
          .begin(session.plan().role(role), session.engine(role), failed.resetsAt(), message);
      return new Command.AbortTurn(Abort.LIMIT_REACHED, message, tree, conversation);
    }
    if (cut == Watch.Cut.TIMEOUT) {
      return new Command.AbortTurn(
          Abort.TIMED_OUT,
          "The turn took longer than turn_timeout_minutes ("
              + session.budget().turnTimeoutMinutes()
              + ").",
          tree,
          conversation);
    }
    Abort cause =
        switch (failed.failure()) {
          case NOT_INSTALLED -> Abort.NOT_INSTALLED;
          case SIGNED_OUT -> Abort.SIGNED_OUT;
          case RATE_LIMITED -> Abort.RATE_LIMITED;
          case CONVERSATION_LOST -> Abort.CONVERSATION_LOST;
          case CRASHED -> Abort.CRASHED;
          case OVERLOADED -> Abort.OVERLOADED;
          case CONTEXT_FULL -> Abort.CONTEXT_FULL;
          case REFUSED -> Abort.REFUSED;
        };
    String detail = run.redactor().redact(failed.detail());
    // The start names the program, and the end of its stderr contains the cause.
    return new Command.AbortTurn(
        cause,
        detail.length() <= MAX_DETAIL_CHARS
            ? detail
            : Clip.head(detail, MAX_DETAIL_CHARS / 5) + Clip.tail(detail, MAX_DETAIL_CHARS * 4 / 5),
        tree,
        conversation);
  }
}
