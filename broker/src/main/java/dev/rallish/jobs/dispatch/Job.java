package dev.rallish.jobs.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Passage;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.github.GitHub;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What the two kinds of dispatch share. Its caller holds the dispatch's lock. */
record Job(
    Desk desk, Sessions sessions, Tickets tickets, DispatchRequest request, List<String> notices) {
  static final String LABEL = "dispatch";

  String name() {
    return requireNonNull(request.kind()).nameOf(request.number());
  }

  /** What the request leaves open is as it was last asked for, or else as the config says. */
  Ticket.Ask ask() {
    Config.Dispatch usual = desk.tools().config().current().dispatch();
    boolean publish =
        earlier()
            .filter(Ticket::unfinished)
            .map(ticket -> ticket.ask().publish())
            .orElse(request.kind() == DispatchView.Kind.ISSUE ? usual.pr() : usual.comment());
    return new Ticket.Ask(
        requireNonNullElse(request.publish(), publish),
        request.preset() != null
            ? request.preset()
            : earlier().map(ticket -> ticket.ask().preset()).orElse(null),
        request.feedback() == null ? null : Hashes.sha256(request.feedback().getBytes(UTF_8)));
  }

  /** Whether it brings no feedback but that which the last, unfinished session was given. */
  boolean asksNothingNew() {
    String note = ask().note();
    return note == null
        || earlier()
            .filter(ticket -> ticket.unfinished() && note.equals(ticket.ask().note()))
            .isPresent();
  }

  StartRequest.Local local() {
    return requireNonNullElse(request.local(), StartRequest.Local.NONE);
  }

  Optional<Ticket> earlier() {
    return tickets.find(desk.root(), name()).filter(ticket -> !ticket.cleaned());
  }

  Optional<SessionLog> earlierSession() {
    return earlier().map(Ticket::session).flatMap(sessions::lookUp);
  }

  StartRequest session(String usualPreset, String task, StartRequest.Local local) {
    return new StartRequest(
        requireNonNullElse(ask().preset(), usualPreset),
        null,
        task,
        desk.root().toString(),
        null,
        request.budget(),
        false,
        local);
  }

  Optional<Passage> thread(GitHub github) {
    return Quotes.thread(
        github.comments(request.number()).stream()
            .filter(
                comment -> !request.collaboratorsOnly() || github.collaborator(comment.author()))
            .toList());
  }

  Ticket resume(Ticket ticket, Session session) throws IOException {
    sessions.resume(
        session.id(),
        new ResumeRequest(request.budget(), null, local().environment()),
        Caller.LOCAL);
    return tickets.save(ticket.in(session.id()));
  }

  /** Whether the preset that was named, if any, is the one that the session has. */
  boolean suits(Session session) {
    return request.preset() == null
        || sessions
            .rehearse(session("", "An issue", local()), Caller.LOCAL)
            .preset()
            .equals(session.plan().preset());
  }
}
