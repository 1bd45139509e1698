package dev.rallish.jobs.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.StartRequest;
import dev.rallish.jobs.core.CommandFlags;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.text.Hashes;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one job is to do for a dispatch.
 *
 * @param request without its environment
 * @param earlier the dispatch's record before this job, unless it had none or was cleaned
 * @param hadFolder whether its worktree existed before this job
 * @param followOnly whether a person has resumed its session, so that only the result is left to
 *     deal with
 */
record DispatchOrder(
    String repo,
    DispatchRequest request,
    DispatchRecord.Options ask,
    @Nullable DispatchRecord earlier,
    boolean hadFolder,
    boolean followOnly) {
  /** Options that the request does not set come from the last request, or else from the config. */
  static DispatchOrder of(
      Path repo,
      DispatchRequest request,
      Optional<DispatchRecord> earlier,
      boolean hadFolder,
      Config.Dispatch usual) {
    StartRequest.Local local =
        requireNonNullElse(request.local(), StartRequest.Local.NONE).withEnvironment(null);
    boolean publish =
        earlier
            .filter(DispatchRecord::unfinished)
            .map(dispatchRecord -> dispatchRecord.ask().publish())
            .orElse(request.kind() == DispatchView.Kind.ISSUE ? usual.pr() : usual.comment());
    var ask =
        new DispatchRecord.Options(
            requireNonNullElse(request.publish(), publish),
            request.preset() != null
                ? request.preset()
                : earlier.map(dispatchRecord -> dispatchRecord.ask().preset()).orElse(null),
            hash(request.feedback()),
            hash(local.test()));
    var stored =
        new DispatchRequest(
            request.kind(),
            request.number(),
            request.base(),
            request.preset(),
            request.budget(),
            request.publish(),
            request.noPlan(),
            request.prepare(),
            request.runFork(),
            request.feedback(),
            request.collaboratorsOnly(),
            local);
    return new DispatchOrder(repo.toString(), stored, ask, earlier.orElse(null), hadFolder, false);
  }

  /** For a dispatch whose session runs again. */
  static DispatchOrder following(DispatchRecord dispatchRecord) {
    var request =
        new DispatchRequest(
            dispatchRecord.subject().kind(),
            dispatchRecord.subject().number(),
            null,
            null,
            null,
            null,
            false,
            false,
            false,
            null,
            false,
            null);
    return new DispatchOrder(
        dispatchRecord.repo(), request, dispatchRecord.ask(), dispatchRecord, true, true);
  }

  private static @Nullable String hash(@Nullable String text) {
    return text == null ? null : Hashes.sha256(text.getBytes(UTF_8));
  }

  String name() {
    return requireNonNull(request.kind()).nameOf(request.number());
  }

  JobKind kind() {
    return request.kind() == DispatchView.Kind.ISSUE
        ? new IssueJob(this)
        : new PullRequestJob(this);
  }

  String command(Budget budget) {
    boolean issue = request.kind() == DispatchView.Kind.ISSUE;
    return "rallish dispatch "
        + (issue ? "issue " : "pr ")
        + request.number()
        + CommandFlags.flag("--repo", repo)
        + CommandFlags.flag("--preset", request.preset())
        + (ask.publish() ? issue ? " --pr" : " --comment" : "")
        + CommandFlags.of(requireNonNullElse(request.local(), StartRequest.Local.NONE))
        + CommandFlags.of(budget);
  }

  /** The options to record for this session. A reused session keeps its test command. */
  DispatchRecord.Options askFor(@Nullable String session) {
    return earlier != null && session != null && session.equals(earlier.session())
        ? new DispatchRecord.Options(ask.publish(), ask.preset(), ask.note(), earlier.ask().test())
        : ask;
  }

  boolean publishedBefore() {
    return earlier != null && earlier.published();
  }

  /** Whether the request has no feedback, or the same feedback as the last, unfinished session. */
  boolean asksNothingNew() {
    return ask.note() == null
        || (earlier != null && earlier.unfinished() && ask.note().equals(earlier.ask().note()));
  }
}
