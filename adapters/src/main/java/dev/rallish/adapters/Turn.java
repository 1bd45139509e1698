package dev.rallish.adapters;

import java.util.Map;

/**
 * One request to an agent.
 *
 * @param number counted from 1
 * @param variables for a runtime that starts a process per turn, added to its environment
 */
public record Turn(int number, String prompt, Map<String, String> variables) {}
