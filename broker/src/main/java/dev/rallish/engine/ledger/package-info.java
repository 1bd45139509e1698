/**
 * What every turn used, read from the sessions' logs, and the caps and reports that rest on it. It
 * writes only its own summaries, and never a log.
 */
@NullMarked
package dev.rallish.engine.ledger;

import org.jspecify.annotations.NullMarked;
