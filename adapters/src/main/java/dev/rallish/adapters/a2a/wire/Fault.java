package dev.rallish.adapters.a2a.wire;

/** An error of A2A or JSON-RPC, with a message that is safe to send to the other side. */
public final class Fault extends RuntimeException {
  private final Kind kind;

  /**
   * The specification's errors, with their JSON-RPC code and their form in the HTTP+JSON binding.
   */
  public enum Kind {
    PARSE_ERROR(-32700, 400, "INVALID_ARGUMENT"),
    INVALID_REQUEST(-32600, 400, "INVALID_ARGUMENT"),
    METHOD_NOT_FOUND(-32601, 404, "NOT_FOUND"),
    INVALID_PARAMS(-32602, 400, "INVALID_ARGUMENT"),
    INTERNAL_ERROR(-32603, 500, "INTERNAL"),
    UNAVAILABLE(-32603, 503, "UNAVAILABLE"),
    TASK_NOT_FOUND(-32001, 404, "NOT_FOUND"),
    TASK_NOT_CANCELABLE(-32002, 400, "FAILED_PRECONDITION"),
    PUSH_NOTIFICATION_NOT_SUPPORTED(-32003, 400, "FAILED_PRECONDITION"),
    UNSUPPORTED_OPERATION(-32004, 400, "FAILED_PRECONDITION"),
    CONTENT_TYPE_NOT_SUPPORTED(-32005, 400, "INVALID_ARGUMENT"),
    VERSION_NOT_SUPPORTED(-32009, 400, "FAILED_PRECONDITION");

    public final int code;
    public final int httpStatus;
    public final String status;

    Kind(int code, int httpStatus, String status) {
      this.code = code;
      this.httpStatus = httpStatus;
      this.status = status;
    }
  }

  public Fault(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  public static Fault invalid(String message) {
    return new Fault(Kind.INVALID_PARAMS, message);
  }

  public Kind kind() {
    return kind;
  }
}
