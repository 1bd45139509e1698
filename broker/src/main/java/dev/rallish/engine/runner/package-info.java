/**
 * Carries out what the core decided: agents, test runs, checkpoints and deadlines. Each running
 * session has one driver on a virtual thread. It knows nothing of HTTP.
 */
@NullMarked
package dev.rallish.engine.runner;

import org.jspecify.annotations.NullMarked;
