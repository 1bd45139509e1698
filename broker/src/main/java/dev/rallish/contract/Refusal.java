package dev.rallish.contract;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;

/** A request that cannot be carried out, explained for the person who made it. */
public final class Refusal extends RuntimeException {
  private final Kind kind;
  private final String hint;

  /** The kinds of refusal, each with its HTTP status. */
  public enum Kind {
    INVALID(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    NOT_NOW(409),
    BUDGET_SPENT(410),
    TOO_LARGE(413),
    /** Something that the request needs is not installed. */
    MISSING_TOOL(424),
    FAILED(500),
    /** The queue is full, or a limit of the daemon is reached. */
    BUSY(503),
    /** The disk is full. */
    NO_ROOM(507);

    private final int status;

    Kind(int status) {
      this.status = status;
    }
  }

  /**
   * Creates a refusal.
   *
   * @param cause what is wrong, and where
   * @param hint what to do about it
   */
  public Refusal(Kind kind, String cause, String hint) {
    super(cause, null, false, false);
    this.kind = kind;
    this.hint = hint;
  }

  public static Refusal invalid(String cause, String hint) {
    return new Refusal(Kind.INVALID, cause, hint);
  }

  public static Refusal notNow(String cause, String hint) {
    return new Refusal(Kind.NOT_NOW, cause, hint);
  }

  public static Refusal failed(String cause, String hint) {
    return new Refusal(Kind.FAILED, cause, hint);
  }

  /** Converts a route's error response to a refusal. */
  public static Refusal of(Problem problem) {
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(each -> each.status == problem.status())
            .findFirst()
            .orElse(Kind.FAILED);
    return new Refusal(kind, problem.detail(), problem.hint());
  }

  public Kind kind() {
    return kind;
  }

  public String hint() {
    return hint;
  }

  public Problem problem() {
    return new Problem(Json.word(kind), kind.status, requireNonNull(getMessage()), hint);
  }
}
