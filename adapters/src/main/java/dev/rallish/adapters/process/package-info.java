/**
 * Owns child processes: starts each in a session of its own, drains its pipes, and ends it with all
 * that it started, also when the broker dies. Every runtime and the broker's test runs go through
 * it.
 */
@NullMarked
package dev.rallish.adapters.process;

import org.jspecify.annotations.NullMarked;
