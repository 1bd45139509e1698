/**
 * A team at work: who is picked for a task, what each member runs on and is told, and how their
 * decisions reach the team's memory. It turns a team's files into roles and passages, and starts no
 * session itself.
 */
@NullMarked
package dev.rallish.repo.team.sessions;

import org.jspecify.annotations.NullMarked;
