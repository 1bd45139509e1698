/**
 * Owns child processes: starts each in a session of its own, drains its pipes, and ends it and
 * every process that it started, even if the broker dies. Every runtime and the broker's test runs
 * go through it.
 */
@NullMarked
package dev.rallish.adapters.process;

import org.jspecify.annotations.NullMarked;
