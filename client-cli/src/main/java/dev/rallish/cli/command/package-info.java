/**
 * The commands. Each parses its arguments, calls the broker's routes and hands the answer to the
 * ui; none holds a rule.
 */
@NullMarked
package dev.rallish.cli.command;

import org.jspecify.annotations.NullMarked;
