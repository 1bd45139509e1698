/**
 * What all commands share: their base classes, common flags, exit codes, and following a session.
 * It depends on no specific command.
 */
@NullMarked
package dev.rallish.cli.command.common;

import org.jspecify.annotations.NullMarked;
