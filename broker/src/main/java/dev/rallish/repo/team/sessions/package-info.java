/**
 * How a team takes part in sessions: who is picked for a task, each member's runtime and context,
 * and how their decisions reach the team's memory. This package turns a team's files into roles and
 * passages. It does not start sessions.
 */
@NullMarked
package dev.rallish.repo.team.sessions;

import org.jspecify.annotations.NullMarked;
