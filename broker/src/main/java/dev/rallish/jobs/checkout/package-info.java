/**
 * The worktrees and branches that jobs work in: a task's, a dispatch's, and the integration branch.
 * It uses git, and does not depend on sessions.
 */
@NullMarked
package dev.rallish.jobs.checkout;

import org.jspecify.annotations.NullMarked;
