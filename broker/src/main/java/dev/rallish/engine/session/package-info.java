/**
 * The pure core: a session's state, the commands that it takes and the events that they give.
 * Budgets, routing and exit conditions live here. It touches no clock, file, thread or process.
 */
@NullMarked
package dev.rallish.engine.session;

import org.jspecify.annotations.NullMarked;
