package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the board to be worked through.
 *
 * @param budget for all its sessions together
 * @param setup a shell command that readies each new worktree
 * @param merge whether to move the user's branch to the result
 * @param epic to work only on this one
 * @param as under which name tasks are claimed; those assigned to another are left
 * @param resume the id of a run that lost its daemon. If that run has ended, none is started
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
