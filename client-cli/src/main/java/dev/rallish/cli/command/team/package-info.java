/** The team commands: members, memory, storage, sharing, ceremonies and evals. */
@NullMarked
package dev.rallish.cli.command.team;

import org.jspecify.annotations.NullMarked;
