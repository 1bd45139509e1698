/**
 * The composition root and the daemon's life cycle: the lock, the two listeners, the files that
 * contain their addresses, and shutdown.
 */
@NullMarked
package dev.rallish.daemon;

import org.jspecify.annotations.NullMarked;
