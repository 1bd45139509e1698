package dev.rallish.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.github.GitHub;
import dev.rallish.service.Caller;
import dev.rallish.service.Sessions;
import dev.rallish.session.Passage;
import dev.rallish.session.Session;
import dev.rallish.store.SessionLog;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What the two kinds of dispatch share. Its caller holds the dispatch's lock. */
record Job(
    Desk desk,
    Sessions sessions,
    Tickets tickets,
    DispatchRequest request,
    boolean publish,
    List<String> notices) {
  static final String LABEL = "dispatch";

  String name() {
    return requireNonNull(request.kind()).nameOf(request.number());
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
        requireNonNullElse(request.preset(), usualPreset),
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
