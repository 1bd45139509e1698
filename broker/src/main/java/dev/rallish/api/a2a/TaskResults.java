package dev.rallish.api.a2a;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.a2a.Reply;
import dev.rallish.adapters.a2a.wire.Artifact;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Task;
import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.service.SessionHistory;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.session.WorkLocation;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds a task's results: its artifacts, and the updates that announce them. */
final class TaskResults {
  private static final int MAX_DIFF_BYTES = 4 << 20;

  private final SessionHistory history;

  TaskResults(SessionHistory history) {
    this.history = history;
  }

  Task task(TaskProjection projection, @Nullable Integer historyLength, boolean withArtifacts) {
    SessionView session = SessionViews.of(projection.session());
    return new Task(
        projection.identity().taskId(),
        projection.identity().contextId(),
        new Update.Status(
            projection.status().state(), projection.status().message(), session.updatedAt()),
        withArtifacts ? artifacts(projection) : List.of(),
        projection.history(historyLength),
        Json.MAPPER.valueToTree(
            new TaskMetadata(
                session.id(),
                session.preset(),
                session.reason(),
                session.verified(),
                session.turns())));
  }

  private record TaskMetadata(
      String session,
      @Nullable String preset,
      @Nullable Reason reason,
      boolean verified,
      int turns) {}

  /** Returns the updates for the projection's current status. */
  List<Update> updates(TaskProjection projection) {
    TaskIdentity identity = projection.identity();
    var updates = new ArrayList<Update>();
    for (Artifact artifact : artifacts(projection)) {
      updates.add(
          new Update.ArtifactMade(
              identity.taskId(), identity.contextId(), artifact, updates.size(), false));
    }
    updates.add(
        new Update.StatusChanged(identity.taskId(), identity.contextId(), projection.status()));
    return updates;
  }

  /** A running task has no artifacts. */
  private List<Artifact> artifacts(TaskProjection projection) {
    Session session = projection.session();
    if (session.running()) {
      return List.of();
    }
    var artifacts = new ArrayList<Artifact>();
    projection
        .answer()
        .ifPresent(
            turn ->
                artifacts.add(
                    new Artifact(
                        "answer",
                        "answer",
                        List.of(new Part.Text(text(turn))),
                        Encoder.object().set(Reply.REPORT, report(session, turn)))));
    diff(session)
        .ifPresent(
            diff ->
                artifacts.add(
                    new Artifact("diff", "diff", List.of(diff), MissingNode.getInstance())));
    artifacts.add(
        new Artifact(
            Reply.USAGE,
            Reply.USAGE,
            List.of(new Part.Data(Json.MAPPER.valueToTree(session.spend().total()))),
            MissingNode.getInstance()));
    return artifacts;
  }

  /** The message without its report block, or else the report's summary. */
  static String text(Event.TurnFinished turn) {
    String prose = ReportBlock.proseOf(turn.message());
    return prose.isEmpty() ? turn.report().summary() : prose;
  }

  private static JsonNode report(Session session, Event.TurnFinished turn) {
    Report report = turn.report();
    boolean done = session.state() == State.COMPLETED && session.plan().rules().hasGoals();
    return Json.MAPPER.valueToTree(
        new Report(
            report.summary(),
            done ? Report.Status.DONE : report.status(),
            report.verdict(),
            null,
            report.scratch()));
  }

  private Optional<Part> diff(Session session) {
    WorkLocation place = session.plan().place();
    if (place == null || !place.checkpoints() || !session.progress().changed()) {
      return Optional.empty();
    }
    var patch =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int offset, int length) {
            super.write(bytes, offset, Math.clamp(MAX_DIFF_BYTES + 1 - count, 0, length));
          }
        };
    try {
      history.diff(session.id(), null).writeTo(patch);
    } catch (Refusal e) {
      return Optional.of(
          new Part.Text("The diff is not available, because its repository is gone."));
    }
    return Optional.of(
            patch.size() > MAX_DIFF_BYTES
                ? new Part.Text(
                    "The diff is larger than 4 MB. Its owner can get it with: rallish session diff "
                        + session.id())
                : new Part.Text(history.redact(patch.toString(UTF_8)), "text/x-diff"))
        .filter(_ -> patch.size() > 0)
        .map(Part.class::cast);
  }
}
