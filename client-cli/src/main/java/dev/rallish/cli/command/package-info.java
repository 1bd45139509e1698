/**
 * The root of the command line, its help, and the commands about rallish itself. Each feature has a
 * package below this one. A command parses its arguments, calls the broker's routes and hands the
 * answer to the ui; commands contain no business rules.
 */
@NullMarked
package dev.rallish.cli.command;

import org.jspecify.annotations.NullMarked;
