/**
 * Durable JSON lines: append, sync, read back, and set a torn last line aside. It does not know
 * what the lines mean.
 */
@NullMarked
package dev.rallish.platform.journal;

import org.jspecify.annotations.NullMarked;
