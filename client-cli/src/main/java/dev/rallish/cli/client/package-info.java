/**
 * The only way for a command to reach the broker. It finds or starts the daemon, and offers its
 * routes as typed calls.
 */
@NullMarked
package dev.rallish.cli.client;

import org.jspecify.annotations.NullMarked;
