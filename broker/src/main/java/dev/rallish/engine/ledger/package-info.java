/**
 * What every turn used, read from the sessions' logs, and the caps and reports that are based on
 * that usage. It writes only its own summaries, and never a log.
 */
@NullMarked
package dev.rallish.engine.ledger;

import org.jspecify.annotations.NullMarked;
