package dev.rallish.engine.runner;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.contract.Budget;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.session.AbortCause;
import dev.rallish.engine.session.BudgetStatus;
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
  private static final Duration SHORT_RATE_LIMIT = Duration.ofSeconds(2);

  private final StepContext context;
  private final SessionAgents agents;

  private final RateLimitHandler rateLimits;

  TurnStep(StepContext context, SessionAgents agents, RateLimitHandler rateLimits) {
    this.rateLimits = rateLimits;
    this.context = context;
    this.agents = agents;
  }

  void execute() throws IOException, InterruptedException {
    context
        .supervisor()
        .pause(BACKOFF_PER_FAILURE.multipliedBy(context.log().session().baton().failures()));
    if (context.supervisor().stopRequested()) {
      return;
    }
    Command.BeginTurn request = request();
    Session session = context.log().submit(request);
    if (!session.running()) {
      return;
    }
    Role role = session.plan().role(session.baton().holder());
    BigDecimal minutes = session.budget().turnTimeoutMinutes();
    String head = context.workspace().head();
    Agent agent = agents.of(session, role);
    StepSupervisor.Outcome<TurnResult> outcome;
    try (var listener = new TurnListener(context, session)) {
      var turn =
          new Turn(
              session.baton().turn(),
              request.prompt(),
              StepContext.variables(session, role.id(), session.baton().turn()),
              new Turn.Left(
                  session.budgetStatus().remaining().tokens(),
                  session.budgetStatus().remaining().costUsd()));
      outcome =
          context
              .supervisor()
              .supervise(
                  () -> agent.run(turn, context.supervisor().guard(listener)),
                  agent::close,
                  minutes == null ? null : Budget.duration(minutes),
                  runtime(session).streams()
                      ? Budget.duration(
                          context.tools().config().lastValid().waits().silenceMinutes())
                      : null,
                  true);
    }
    agents.finished(role.id());
    warnIfHeadMoved(role, head);
    String conversation =
        keepsConversation(role, outcome.result()) ? outcome.result().conversation() : null;
    if (conversation == null
        || outcome.cutoff() != null
        || outcome.result() instanceof TurnResult.Failed) {
      agents.release(role.id());
    }
    context
        .log()
        .submit(
            switch (outcome.result()) {
              case TurnResult.Finished finished -> finish(finished, conversation);
              case TurnResult.Failed failed ->
                  abort(failed, outcome.cutoff(), conversation)
                      .orWaitFor(rateLimits.primaryEngineLimit());
            });
  }

  /** Checkpoints do not depend on HEAD, but the user will want to know. */
  private void warnIfHeadMoved(Role role, String before) {
    String after = context.workspace().head();
    if (!after.equals(before)) {
      context
          .log()
          .submit(
              new Command.Notify(
                  Clip.line(
                      context
                          .redactor()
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

  private boolean keepsConversation(Role role, TurnResult result) {
    boolean full =
        result instanceof TurnResult.Finished finished
            && finished.contextTokens() > context.tools().config().lastValid().contextLimitTokens();
    return role.context() == Role.Context.KEEP && !full;
  }

  private Command.BeginTurn request() throws IOException {
    String tree = context.snapshot(context.log().session().baton().turn() + "-before");
    Session session = context.log().session().withObservedTree(tree);
    Role role = session.plan().role(session.baton().holder());
    Prompts.Prompt prompt =
        context.tools().prompts().turn(session, PromptChangesReader.of(context, session));
    AgentSpec spec =
        context
            .tools()
            .runtimes()
            .spec(
                role.on(session.engine(role.id()), role.command()),
                context.folder(),
                context.environment(),
                session.plan().env());
    return new Command.BeginTurn(
        tree,
        prompt.text(),
        session.recentTurns().remarksMade(),
        prompt.layers(),
        runtime(session).onSubscription(spec));
  }

  private AgentRuntime runtime(Session session) {
    return context.tools().runtimes().get(session.engine(session.baton().holder()).runtime());
  }

  private Command finish(TurnResult.Finished finished, @Nullable String conversation) {
    // Parse first, then redact: redacting could break the report's JSON, and a JSON escape could
    // hide a secret.
    ReportBlock block = ReportBlock.in(finished.message(), context.redactor()::redact);
    return new Command.FinishTurn(
        context.redactor().redact(finished.message()),
        block.report(),
        block.problem(),
        Workspaces.checkpoint(context.workspace(), context.log().session()),
        conversation);
  }

  private Command.AbortTurn abort(
      TurnResult.Failed failed,
      StepSupervisor.@Nullable Cutoff cutoff,
      @Nullable String conversation)
      throws IOException {
    Session session = context.log().session();
    String tree = context.snapshot(session.baton().turn() + "-unfinished");
    Optional<BudgetStatus.Spent> spent = session.budgetStatus().firstSpent();
    if (cutoff == StepSupervisor.Cutoff.STOP) {
      return new Command.AbortTurn(
          AbortCause.CUT_SHORT, "The session was stopped.", tree, conversation);
    }
    if (spent.isPresent()) {
      return new Command.AbortTurn(AbortCause.CUT_SHORT, spent.get().detail(), tree, conversation);
    }
    if (cutoff == StepSupervisor.Cutoff.BUDGET || context.tools().capReached(session).isPresent()) {
      return new Command.AbortTurn(AbortCause.CUT_SHORT, "A cap was reached.", tree, conversation);
    }
    if (cutoff == StepSupervisor.Cutoff.SILENCE) {
      return new Command.AbortTurn(
          AbortCause.SILENT,
          "The agent was silent for longer than waits.silence_minutes.",
          tree,
          conversation);
    }
    if (failed.resetsAt() != null
        && failed.resetsAt().isAfter(context.tools().clock().wall().plus(SHORT_RATE_LIMIT))) {
      String message = Clip.line(context.redactor().redact(failed.detail()), MAX_DETAIL_CHARS);
      String role = session.baton().holder();
      context
          .tools()
          .cooldowns()
          .begin(session.plan().role(role), session.engine(role), failed.resetsAt(), message);
      return new Command.AbortTurn(AbortCause.LIMIT_REACHED, message, tree, conversation);
    }
    if (cutoff == StepSupervisor.Cutoff.TIMEOUT) {
      return new Command.AbortTurn(
          AbortCause.TIMED_OUT,
          "The turn took longer than turn_timeout_minutes ("
              + session.budget().turnTimeoutMinutes()
              + ").",
          tree,
          conversation);
    }
    AbortCause cause =
        switch (failed.failure()) {
          case NOT_INSTALLED -> AbortCause.NOT_INSTALLED;
          case SIGNED_OUT -> AbortCause.SIGNED_OUT;
          case RATE_LIMITED -> AbortCause.RATE_LIMITED;
          case CONVERSATION_LOST -> AbortCause.CONVERSATION_LOST;
          case CRASHED -> AbortCause.CRASHED;
          case OVERLOADED -> AbortCause.OVERLOADED;
          case CONTEXT_FULL -> AbortCause.CONTEXT_FULL;
          case REFUSED -> AbortCause.REFUSED;
        };
    String detail = context.redactor().redact(failed.detail());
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
