package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.StartRequest;
import dev.rallish.contract.WatchRequest;
import dev.rallish.jobs.dispatch.RepositoryContext;
import dev.rallish.jobs.runner.ProgressLog;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sessions.Team;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The settings and services that the steps of one round share.
 *
 * @param stopSignal completes when the watch must stop
 */
record RoundContext(
    int number,
    Watches.Dependencies dependencies,
    RepositoryContext repository,
    WatchRequest request,
    Optional<Team> team,
    TeamFolder teamFolder,
    WatchConfig config,
    ProgressLog progress,
    CompletableFuture<Void> stopSignal) {
  String label() {
    return request.label() != null ? request.label() : config.label();
  }

  int limit() {
    return request.limit() != null ? request.limit() : config.limit();
  }

  StartRequest.Local local() {
    return requireNonNullElse(request.local(), StartRequest.Local.NONE);
  }
}
