/**
 * The one job runner. It records each step before it acts and the result after, and holds what all
 * kinds share: start, stop, progress, recovery, the budget and following a session. It knows no
 * single kind.
 */
@NullMarked
package dev.rallish.jobs.runner;

import org.jspecify.annotations.NullMarked;
