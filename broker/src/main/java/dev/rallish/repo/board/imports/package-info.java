/**
 * Reads other tools' task files, ergo's and beads', into changes for a board. It writes nothing of
 * theirs, and names all that it leaves behind.
 */
@NullMarked
package dev.rallish.repo.board.imports;

import org.jspecify.annotations.NullMarked;
