/** The commands that start, follow and inspect sessions: squash, demo and session. */
@NullMarked
package dev.rallish.cli.command.session;

import org.jspecify.annotations.NullMarked;
