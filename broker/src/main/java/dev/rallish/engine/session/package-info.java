/**
 * The pure core: a session's state, the commands that it accepts and the events that they produce.
 * Budgets, routing and exit conditions live here. It touches no clock, file, thread or process.
 */
@NullMarked
package dev.rallish.engine.session;

import org.jspecify.annotations.NullMarked;
