/**
 * The worktrees and branches that jobs work in: a task's, a dispatch's, and the integration branch.
 * It uses git, and knows no session.
 */
@NullMarked
package dev.rallish.jobs.checkout;

import org.jspecify.annotations.NullMarked;
