/**
 * The one way from a command to the broker: finding or starting the daemon, and its routes as typed
 * calls.
 */
@NullMarked
package dev.rallish.cli.client;

import org.jspecify.annotations.NullMarked;
