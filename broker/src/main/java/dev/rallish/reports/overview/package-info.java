/**
 * Reports that cut across sessions, boards and dispatches: a day's standup, and how each project
 * stands. It only reads.
 */
@NullMarked
package dev.rallish.reports.overview;

import org.jspecify.annotations.NullMarked;
