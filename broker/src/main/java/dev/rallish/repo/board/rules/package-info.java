/**
 * The task board's rules, pure like a session's: the changes that its file holds, what they add up
 * to in whatever order they stand, and which changes a request gives. It touches no file, clock or
 * thread.
 */
@NullMarked
package dev.rallish.repo.board.rules;

import org.jspecify.annotations.NullMarked;
