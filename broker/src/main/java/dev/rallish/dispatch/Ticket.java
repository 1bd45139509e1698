package dev.rallish.dispatch;

import dev.rallish.contract.DispatchView;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the home keeps of a dispatch.
 *
 * @param v the format
 * @param subject what was fetched
 * @param publish whether the result is to be pushed or posted
 * @param outcome null until the session's result has been dealt with
 */
record Ticket(
    int v,
    String repo,
    Subject subject,
    boolean publish,
    @Nullable String session,
    @Nullable Outcome outcome,
    boolean cleaned,
    Instant updatedAt) {
  static final int FORMAT = 1;

  /**
   * An issue or a pull request.
   *
   * @param branch an issue's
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
      Map<String, String> artifacts) {}

  /**
   * What came of it.
   *
   * @param hint null unless it failed
   */
  record Outcome(
      String detail, @Nullable String hint, @Nullable String published, @Nullable String review) {

    static Outcome of(String detail) {
      return new Outcome(detail, null, null, null);
    }
  }

  static Ticket of(Path repo, Subject subject, boolean publish) {
    return new Ticket(FORMAT, repo.toString(), subject, publish, null, null, false, Instant.now());
  }

  String name() {
    return subject.kind().nameOf(subject.number());
  }

  Ticket in(@Nullable String id) {
    return new Ticket(v, repo, subject, publish, id, null, false, Instant.now());
  }

  Ticket ended(Outcome how) {
    return new Ticket(v, repo, subject, publish, session, how, false, Instant.now());
  }

  Ticket asCleaned() {
    return new Ticket(v, repo, subject, publish, session, outcome, true, Instant.now());
  }

  boolean published() {
    return outcome != null && outcome.published() != null;
  }
}
