/** The commands for agents in live terminals: rally and mcp. */
@NullMarked
package dev.rallish.cli.command.rally;

import org.jspecify.annotations.NullMarked;
