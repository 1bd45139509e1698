/**
 * Sessions on disk: each one's log and its single writer, the summaries that listing reads, and the
 * listeners that are notified after an event is on disk.
 */
@NullMarked
package dev.rallish.engine.store;

import org.jspecify.annotations.NullMarked;
