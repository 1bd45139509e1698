package dev.rallish.jobs.dispatch;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Removes a dispatch's worktree and branch, unless that would lose work. */
record DispatchCleaner(RepositoryContext repository, DispatchStore store, Sessions sessions) {
  /**
   * Describes a person's changes in an issue's worktree, which a new session would treat as its
   * own.
   */
  Optional<String> userChanges(int issue) {
    String name = DispatchView.Kind.ISSUE.nameOf(issue);
    DispatchCheckout checkout = repository.checkout(name);
    if (!checkout.exists()) {
      return Optional.empty();
    }
    Optional<Session> last =
        store
            .find(repository.root(), name)
            .filter(dispatchRecord -> !dispatchRecord.cleaned())
            .map(DispatchRecord::session)
            .flatMap(sessions::lookUp)
            .map(SessionLog::session);
    // An interrupted turn leaves files that are in no checkpoint.
    if (last.filter(
            session ->
                session.running()
                    || session.state() == State.INTERRUPTED
                    || session.state() == State.FAILED
                    || checkout
                        .taskCheckout("")
                        .matchesTree(session.progress().tree(), session.metadata().artifacts()))
        .isPresent()) {
      return Optional.empty();
    }
    return checkout.unsavedWork(
        last.map(session -> session.metadata().artifacts()).orElse(Map.of()), null);
  }

  /** Removes the dispatch, or returns the reason why it is kept. */
  Optional<String> remove(DispatchView view, CleanRequest request) throws IOException {
    if (view.state().underWay()) {
      return Optional.of("agents are working in it");
    }
    if (view.state() != DispatchView.Stage.DONE && !request.all() && request.name() == null) {
      return Optional.of("it is " + Json.word(view.state()) + ", and not done; --all removes it");
    }
    DispatchCheckout checkout = repository.checkout(view.name());
    Optional<DispatchRecord> stored = store.find(repository.root(), view.name());
    var artifacts = new HashMap<>(stored.map(each -> each.subject().artifacts()).orElse(Map.of()));
    Optional.ofNullable(view.session())
        .flatMap(sessions::lookUp)
        .ifPresent(log -> artifacts.putAll(log.session().metadata().artifacts()));
    try {
      String branch =
          Optional.ofNullable(view.branch())
              .or(
                  () ->
                      checkout
                          .branch()
                          .filter(name -> name.startsWith("rally/" + view.number() + "-")))
              .orElse(null);
      Optional<String> unsaved =
          request.force() ? Optional.empty() : checkout.unsavedWork(artifacts, branch);
      if (unsaved.isPresent()) {
        return Optional.of("it has " + unsaved.get() + "; --force discards that");
      }
      checkout.remove(branch);
    } catch (Refusal e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
    if (stored.isPresent()) {
      store.save(stored.get().asCleaned(repository.tools().clock().wall()));
    }
    return Optional.empty();
  }
}
