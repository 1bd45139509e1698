/**
 * The composition root, and the daemon's life: the lock, the two listeners, the files that announce
 * them, and a clean stop.
 */
@NullMarked
package dev.rallish.daemon;

import org.jspecify.annotations.NullMarked;
