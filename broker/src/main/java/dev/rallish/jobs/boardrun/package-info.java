/**
 * Works through a board: a session for each ready task in a worktree of its own, one budget over
 * all of them, and a queue that merges and tests their work. All that a run needs after a crash is
 * on the board, in git and in the sessions' logs, but for its totals.
 */
@NullMarked
package dev.rallish.jobs.boardrun;

import org.jspecify.annotations.NullMarked;
