/** A team's jobs: the ceremonies around a session, and the evals of a member. */
@NullMarked
package dev.rallish.jobs.team;

import org.jspecify.annotations.NullMarked;
