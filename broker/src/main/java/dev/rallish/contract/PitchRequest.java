package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for a new repository with a team, a brief and a filled board.
 *
 * @param into the absolute path of the new folder, or null for a folder in rallish's home
 * @param budget for the brief and the plan together
 */
public record PitchRequest(
    @Nullable String idea,
    @Nullable String into,
    @Nullable String preset,
    @Nullable Budget budget,
    StartRequest.@Nullable Local local) {}
