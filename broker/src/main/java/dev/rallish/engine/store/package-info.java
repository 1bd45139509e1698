/**
 * Sessions on disk: each one's log and its single writer, the summaries that listing reads, and the
 * listeners that hear of an event once it is durable.
 */
@NullMarked
package dev.rallish.engine.store;

import org.jspecify.annotations.NullMarked;
