/**
 * The task board's rules, as pure functions: the changes in a board's file, the state that they
 * give in any order, and the changes for a request. It uses no file, clock or thread.
 */
@NullMarked
package dev.rallish.repo.board.rules;

import org.jspecify.annotations.NullMarked;
