package dev.rallish.jobs.dispatch;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The saved state of a dispatch.
 *
 * @param v the format
 * @param subject what was fetched
 * @param outcome null until the session's result has been handled
 */
record DispatchRecord(
    int v,
    String repo,
    Subject subject,
    Options ask,
    @Nullable String session,
    @Nullable Outcome outcome,
    boolean cleaned,
    Instant updatedAt) {
  static final int FORMAT = 1;

  /**
   * An issue or a pull request.
   *
   * @param branch the branch of an issue
   * @param head the commit of a pull request that is reviewed
   * @param disarmed whether that was checked out without its settings
   * @param artifacts fingerprints of the files that its tests made
   */
  record Subject(
      DispatchView.Kind kind,
      int number,
      String title,
      String url,
      String base,
      @Nullable String branch,
      @Nullable String head,
      boolean disarmed,
      Map<String, String> artifacts) {
    Subject withArtifacts(Map<String, String> others) {
      return new Subject(kind, number, title, url, base, branch, head, disarmed, others);
    }
  }

  /**
   * The options of the request.
   *
   * @param publish whether the result is to be pushed or posted
   * @param preset as it was named, or null for the usual one
   * @param note the hash of the feedback that its session was given
   * @param test the hash of the test command that was named
   */
  record Options(
      boolean publish,
      @Nullable String preset,
      @Nullable String note,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String test) {}

  /**
   * The result of the dispatch.
   *
   * @param hint null unless it stopped early
   * @param fault null unless a step was refused
   */
  record Outcome(
      String detail,
      @Nullable String hint,
      Refusal.@Nullable Kind fault,
      @Nullable String published,
      @Nullable String review) {
    static Outcome of(String detail) {
      return done(detail, null, null);
    }

    static Outcome done(String detail, @Nullable String published, @Nullable String review) {
      return new Outcome(detail, null, null, published, review);
    }

    static Outcome of(Refusal refusal) {
      return new Outcome(
          String.valueOf(refusal.getMessage()), refusal.hint(), refusal.kind(), null, null);
    }
  }

  String name() {
    return subject.kind().nameOf(subject.number());
  }

  DispatchRecord asCleaned(Instant now) {
    return new DispatchRecord(v, repo, subject, ask, session, outcome, true, now);
  }

  /** Whether its session or a step after it has not finished yet. */
  boolean unfinished() {
    return session != null && (outcome == null || outcome.fault() != null);
  }

  boolean published() {
    return outcome != null && outcome.published() != null;
  }
}
