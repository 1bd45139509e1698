package dev.rallish.adapters.a2a.wire;

import java.util.Optional;

/** A version of A2A's wire format, with its names for the methods that all three have. */
public enum Dialect {
  V1("1.0", "SendMessage", "SendStreamingMessage", "GetTask", "CancelTask"),
  V03("0.3", "message/send", "message/stream", "tasks/get", "tasks/cancel"),
  LEGACY("0.1", "tasks/send", "tasks/sendSubscribe", "tasks/get", "tasks/cancel");

  public static final String HEADER = "A2A-Version";

  public final String version;
  public final String send;
  public final String stream;
  public final String get;
  public final String cancel;

  Dialect(String version, String send, String stream, String get, String cancel) {
    this.version = version;
    this.send = send;
    this.stream = stream;
    this.get = get;
    this.cancel = cancel;
  }

  /** Only the major and minor numbers count. 0.2 had 0.3's methods. */
  public static Optional<Dialect> ofVersion(String version) {
    String given = version.strip();
    for (Dialect dialect : values()) {
      if (isOf(dialect.version, given) || (dialect == V03 && isOf("0.2", given))) {
        return Optional.of(dialect);
      }
    }
    return Optional.empty();
  }

  private static boolean isOf(String minor, String version) {
    return version.startsWith(minor)
        && (version.length() == minor.length()
            || ".-".indexOf(version.charAt(minor.length())) >= 0);
  }
}
