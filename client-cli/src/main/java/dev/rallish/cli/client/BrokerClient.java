package dev.rallish.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.sse.ServerEvent;
import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.Health;
import dev.rallish.contract.Json;
import dev.rallish.contract.Overview;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.RewindResult;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.SignIn;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TakeRequest;
import dev.rallish.contract.TrustRequest;
import dev.rallish.contract.TrustedFile;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Calls the routes of a running daemon. */
public final class BrokerClient {

  private final DaemonHttp http;
  private final Health health;

  BrokerClient(DaemonHttp http, Health health) {
    this.http = http;
    this.health = health;
  }

  public Health health() {
    return health;
  }

  /** The board of the repository that contains this folder. */
  public BoardClient board(Path folder) {
    return new BoardClient(http, folder);
  }

  public JobClient jobs() {
    return new JobClient(http);
  }

  public ProjectClient projects() {
    return new ProjectClient(http);
  }

  public Overview overview(@Nullable String project) throws IOException {
    return http.get("/overview" + projectQuery(project), Overview.class);
  }

  /** The folder of the named project, which must exist. A path is returned unchanged. */
  public String projectFolder(String name) throws IOException {
    return overview(name).projects().stream()
        .filter(place -> place.name().equalsIgnoreCase(name))
        .map(Overview.Place::path)
        .findFirst()
        .orElse(name);
  }

  /** The end of the current turn's output. */
  public String output(String id) throws IOException {
    return http.exchange(
        "GET",
        path(id, "/output"),
        null,
        Map.of(),
        DaemonHttp.REQUEST_TIMEOUT,
        body -> new String(body.readAllBytes(), UTF_8));
  }

  /**
   * Streams the overview now and after each change, until the listener returns false or the daemon
   * stops.
   */
  public void streamOverview(@Nullable String project, Predicate<Overview> listener)
      throws IOException {
    http.exchange(
        "GET",
        "/overview/events" + projectQuery(project),
        null,
        Map.of(),
        DaemonHttp.STREAM_TIMEOUT,
        body ->
            ServerEvent.readAll(
                body, event -> listener.test(Json.read(event.data(), Overview.class))));
  }

  private static String projectQuery(@Nullable String project) {
    return project == null ? "" : "?project=" + DaemonHttp.encoded(project);
  }

  /** A link that signs one browser in. With {@code own}, only a browser of this OS account. */
  public String signInLink(boolean own) throws IOException {
    return requireNonNull(http.post("/sign-in/links?own=" + own, Map.of(), SignIn.class).url());
  }

  public void signOutBrowsers() throws IOException {
    var _ = http.post("/sign-out", Map.of(), JsonNode.class);
  }

  void stopDaemon(boolean onlyIfIdle) {
    try {
      http.post("/daemon/stop?if_idle=" + onlyIfIdle, Map.of(), Health.class);
    } catch (IOException e) {
      // It may stop before it has answered. The caller waits for its lock either way.
    }
  }

  public SessionView start(StartRequest request) throws IOException {
    return http.post("/sessions", request, SessionView.class);
  }

  public List<SessionView> sessions() throws IOException {
    return List.of(http.get("/sessions", SessionView[].class));
  }

  /** The running sessions, and this many of the most recently stopped sessions. */
  public List<SessionView> sessions(int latest) throws IOException {
    return List.of(http.get("/sessions?latest=" + latest, SessionView[].class));
  }

  public SessionView session(String id) throws IOException {
    return http.get(path(id, ""), SessionView.class);
  }

  public SessionView cancel(String id) throws IOException {
    return http.post(path(id, "/cancel"), Map.of(), SessionView.class);
  }

  public SessionView answerApproval(String id, boolean granted) throws IOException {
    return http.post(path(id, granted ? "/approve" : "/deny"), Map.of(), SessionView.class);
  }

  public CostReport cost(CostReport.By by, boolean today, @Nullable String project, boolean entries)
      throws IOException {
    return http.get(
        "/cost?by="
            + Json.word(by)
            + "&today="
            + today
            + "&entries="
            + entries
            + (project == null ? "" : "&project=" + URLEncoder.encode(project, UTF_8)),
        CostReport.class);
  }

  public SessionView end(String id) throws IOException {
    return http.post(path(id, "/end"), Map.of(), SessionView.class);
  }

  public SessionView turn(String id, TurnRequest request) throws IOException {
    return http.post(path(id, "/turn"), request, SessionView.class);
  }

  public SessionView take(String id, TakeRequest request) throws IOException {
    return http.post(path(id, "/take"), request, SessionView.class);
  }

  /** The sessions with a live seat that run, or wait for a person. */
  public List<SessionView> openLiveSessions() throws IOException {
    return sessions().stream()
        .filter(
            session ->
                (session.state() == State.RUNNING || session.state() == State.NEEDS_HUMAN)
                    && session.roles().stream()
                        .anyMatch(role -> role.runtime().equals(Engine.LIVE)))
        .toList();
  }

  /** Listens for the role's next turn, or the session's end. */
  void streamNextTurn(
      String id, String role, @Nullable Duration within, Predicate<ServerEvent> listener)
      throws IOException {
    String limit =
        within == null
            ? ""
            : "&within_ms=" + Math.clamp(within.toMillis() + 1, 0, Integer.MAX_VALUE);
    http.exchange(
        "GET",
        path(id, "/next?once=true&as=" + URLEncoder.encode(role, UTF_8) + limit),
        null,
        Map.of(),
        DaemonHttp.STREAM_TIMEOUT,
        body -> ServerEvent.readAll(body, listener));
  }

  public SessionView interrupt(String id) throws IOException {
    return http.post(path(id, "/interrupt"), Map.of(), SessionView.class);
  }

  public SessionView resume(String id, ResumeRequest request) throws IOException {
    return http.post(path(id, "/resume"), request, SessionView.class);
  }

  public SessionView fork(String id, ForkRequest request) throws IOException {
    return http.post(path(id, "/fork"), request, SessionView.class);
  }

  public SessionView say(String id, String text) throws IOException {
    return http.post(path(id, "/say"), new SayRequest(text), SessionView.class);
  }

  public RewindResult rewind(String id, RewindRequest request) throws IOException {
    return http.post(path(id, "/rewind"), request, RewindResult.class);
  }

  public List<SessionView> prune(PruneRequest request) throws IOException {
    return List.of(http.post("/sessions/prune", request, SessionView[].class));
  }

  public List<TrustedFile> trust(TrustRequest request) throws IOException {
    return List.of(http.post("/trust", request, TrustedFile[].class));
  }

  public List<ChangedFile> changes(String id, @Nullable Integer turn) throws IOException {
    return List.of(http.get(path(id, "/changes" + turnQuery(turn)), ChangedFile[].class));
  }

  /**
   * The changed files, or an empty list if the daemon has stopped or the repository is gone. A
   * report is still useful without them.
   */
  public List<ChangedFile> changesIfAny(SessionView session) {
    try {
      return session.checkpoints() ? changes(session.id(), null) : List.of();
    } catch (IOException | Refusal e) {
      return List.of();
    }
  }

  public void diff(String id, @Nullable Integer turn, OutputStream out) throws IOException {
    http.exchange(
        "GET",
        path(id, "/diff" + turnQuery(turn)),
        null,
        Map.of(),
        DaemonHttp.REQUEST_TIMEOUT,
        body -> body.transferTo(out));
  }

  /**
   * Streams the session's log, with the agents' output and the session's state between its lines.
   *
   * @param after the id of the last line that the caller has
   */
  public void events(String id, String after, boolean follow, Predicate<ServerEvent> listener)
      throws IOException {
    http.exchange(
        "GET",
        path(id, "/events?live=true&follow=" + follow),
        null,
        Map.of("Last-Event-ID", after),
        DaemonHttp.STREAM_TIMEOUT,
        body -> ServerEvent.readAll(body, listener));
  }

  private static String turnQuery(@Nullable Integer turn) {
    return turn == null ? "" : "?turn=" + turn;
  }

  private static String path(String id, String rest) {
    if (!id.matches("[0-9A-Za-z]{1,64}")) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "there is no session \"" + Clip.line(id, 60) + "\"",
          "See them all with: rallish session list");
    }
    return "/sessions/" + id + rest;
  }
}
