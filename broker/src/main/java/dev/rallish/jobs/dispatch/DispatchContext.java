package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.dispatch.DispatchJob.ContinueSession;
import dev.rallish.jobs.dispatch.DispatchJob.Save;
import dev.rallish.jobs.dispatch.DispatchJob.StartSession;
import dev.rallish.jobs.dispatch.DispatchJob.Undo;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.home.DiskErrors;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What the workers of both kinds of dispatch need, and the steps that they have in common. */
record DispatchContext(
    RunningJob job,
    DispatchOrder order,
    RepositoryContext repository,
    DispatchStore store,
    Sessions sessions) {
  DispatchRequest request() {
    return order.request();
  }

  /** The steps that have finished. */
  Lane lane() {
    return job.job().main();
  }

  DispatchCheckout checkout() {
    return repository.checkout(order.name());
  }

  /** The session that has completed. */
  SessionLog completedSession() {
    return sessions.find(lane().get(SessionEnded.class).session());
  }

  void notice(String text) {
    job.progress().post(RunNews.Kind.NOTICE, null, text);
  }

  StartRequest sessionRequest(String usualPreset, String task, StartRequest.Local local) {
    return StartRequest.builder()
        .preset(requireNonNullElse(order.ask().preset(), usualPreset))
        .task(task)
        .repo(order.repo())
        .local(local)
        .build();
  }

  StartRequest.Local local() {
    return job.local(request().local());
  }

  Optional<Session> earlierSession() {
    return Optional.ofNullable(order.earlier())
        .map(DispatchRecord::session)
        .flatMap(sessions::lookUp)
        .map(SessionLog::session);
  }

  /**
   * Whether the session matches every option that this request sets. Other options do not matter.
   */
  boolean sameRequest(Session session, StartRequest asked) {
    StartRequest.Local local = requireNonNull(asked.local());
    boolean namesSomething =
        request().preset() != null || !local.withEnvironment(null).equals(emptyLike(local));
    return order.asksNothingNew()
        && (!namesSomething || sessions.dryRun(asked, Caller.LOCAL).matches(session.plan(), local));
  }

  /** The command line sends empty lists where other clients send none. */
  private static StartRequest.Local emptyLike(StartRequest.Local local) {
    return new StartRequest.Local(
        local.cwd(),
        null,
        local.env() == null ? null : List.of(),
        null,
        local.roles() == null ? null : List.of());
  }

  Optional<PromptSection> comments(GitHub github) {
    return GitHubQuotes.thread(
        github.comments(request().number()).stream()
            .filter(
                comment ->
                    !request().collaboratorsOnly() || github.isCollaborator(comment.author()))
            .toList());
  }

  /**
   * Supplies a new session's context and work folder. It is not called if the step has already
   * started a session.
   */
  interface StartOptionsSource {
    StartOptions get() throws IOException;
  }

  StepResult startSession(StartSession step, StartRequest request, StartOptionsSource options)
      throws IOException, InterruptedException {
    SessionLog log = job.sessions().startedBefore(Job.MAIN).orElse(null);
    if (log == null) {
      log =
          job.sessions()
              .startOnce(
                  Job.MAIN,
                  request,
                  options
                      .get()
                      .withLabel(Dispatches.LABEL, order.name())
                      .beforeStart(id -> save(new Save(step.subject(), id, null))));
    }
    return job.sessions().finish(log, step.subject().title());
  }

  StepResult take(Step step) throws IOException, InterruptedException {
    return switch (step) {
      case ContinueSession last -> continueSession(last);
      case Save save -> save(save);
      case Undo undo -> undo(undo);
      default -> throw new IllegalStateException("A dispatch has no step " + step);
    };
  }

  private StepResult continueSession(ContinueSession step) throws InterruptedException {
    SessionLog log = sessions.find(step.session());
    boolean repeated = job.sessions().startedBefore(Job.MAIN).isPresent();
    job.sessions().adopt(Job.MAIN, log.session());
    save(new Save(step.subject(), step.session(), null));
    if (step.resume() && !repeated) {
      job.sessions().resume(step.session(), request().budget(), null);
    }
    return job.sessions().finish(log, step.subject().title());
  }

  private StepResult save(Save step) {
    try {
      store.save(
          new DispatchRecord(
              DispatchRecord.FORMAT,
              order.repo(),
              step.subject(),
              order.askFor(step.session()),
              step.session(),
              step.outcome(),
              false,
              repository.tools().clock().wall()));
      return new Done();
    } catch (IOException e) {
      throw DiskErrors.refusal(e);
    }
  }

  private StepResult undo(Undo step) throws IOException {
    String earlierSession = order.earlier() == null ? null : order.earlier().session();
    // Agents may have worked already, if the failure came while the step waited for them.
    if (job.job().sessions().keySet().stream()
        .flatMap(id -> sessions.lookUp(id).stream())
        .map(SessionLog::session)
        .anyMatch(
            session ->
                !session.id().equals(earlierSession)
                    || !session.metadata().updatedAt().isBefore(job.job().createdAt()))) {
      return new Done();
    }
    if (!job.job().sessions().isEmpty()) {
      if (order.earlier() == null) {
        store.delete(repository.root(), order.name());
      } else {
        store.save(order.earlier());
      }
    }
    if (!order.hadFolder()) {
      checkout().remove(step.newBranch());
    }
    return new Done();
  }
}
