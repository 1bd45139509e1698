/**
 * Converts the task files of ergo and beads into changes for a board. It never writes to those
 * files, and reports everything that it leaves out.
 */
@NullMarked
package dev.rallish.repo.board.imports;

import org.jspecify.annotations.NullMarked;
