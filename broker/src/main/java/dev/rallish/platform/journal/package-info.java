/**
 * Appends, syncs and reads files of JSON lines, and moves an incomplete last line to a separate
 * file. It does not know what the lines mean.
 */
@NullMarked
package dev.rallish.platform.journal;

import org.jspecify.annotations.NullMarked;
