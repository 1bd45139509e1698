/** The a2a commands, which talk to other agents over the A2A protocol. */
@NullMarked
package dev.rallish.cli.command.a2a;

import org.jspecify.annotations.NullMarked;
