/** The task commands, which read and edit the board, plan it and run it. */
@NullMarked
package dev.rallish.cli.command.board;

import org.jspecify.annotations.NullMarked;
