/**
 * The command runtime: any program, started once per turn, with the prompt on its stdin and its
 * answer on its stdout.
 */
@NullMarked
package dev.rallish.adapters.command;

import org.jspecify.annotations.NullMarked;
