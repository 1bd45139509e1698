/**
 * Reports across sessions, boards and dispatches: the overview, metrics, a day's standup, and each
 * project's status. This package only reads.
 */
@NullMarked
package dev.rallish.reports.overview;

import org.jspecify.annotations.NullMarked;
