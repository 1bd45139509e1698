package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks to run the tasks on a board.
 *
 * @param budget for all its sessions together
 * @param setup a shell command that prepares each new worktree
 * @param merge whether to move the user's branch to the result
 * @param epic work only on this epic
 * @param as the name under which tasks are claimed. Tasks that are assigned to somebody else are
 *     skipped
 * @param resume the id of a run whose daemon stopped. If that run has ended, no new run is started
 * @param local as for a session
 * @param only the ids of the tasks to work on, or null for all
 */
public record RunRequest(
    @Nullable String preset,
    @Nullable Integer parallel,
    @Nullable Budget budget,
    @Nullable String setup,
    boolean merge,
    @Nullable String epic,
    @Nullable String as,
    @Nullable String resume,
    StartRequest.@Nullable Local local,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> only) {}
